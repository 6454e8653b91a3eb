FROM condaforge/miniforge3
COPY environment.yml /tmp/
RUN conda env create --prefix /opt/gliopinn --file /tmp/environment.yml && conda clean --all --yes
ENV PATH=/opt/gliopinn/bin:$PATH
