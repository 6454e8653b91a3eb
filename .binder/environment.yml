# The tools for Binder and for the dev container. Node.js is only for building the book.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - openjdk=17
  - maven=3.9
  - python=3.12
  - jupyterlab=4
  - nodejs
