package gliopinn.report;

import gliopinn.internal.drawing.Plot.Box;
import gliopinn.internal.drawing.Plot.Diagram;
import gliopinn.internal.drawing.Plot.Link;
import java.util.List;

/** What acts on what in the state equations of arXiv 2608.18974, by its Section 1. */
final class BiologyFigure {
  private static final int STATE = 0xB5DCF3, THERAPY = 0xFBE3B8, VESSELS = 0xF0F0F0;
  private static final int GREY = 0x555555, ORANGE = 0xD55E00;

  private BiologyFigure() {}

  static Figure figure() {
    Box chemotherapy = new Box("chemotherapy $c$", 1 / 3.0, 1, THERAPY);
    Box tumour = new Box("tumour $u$", 2 / 3.0, 1, STATE);
    Box existing = new Box("existing vasculature", 0, 0, VESSELS);
    Box oxygen = new Box("oxygen $\\sigma$", 1 / 3.0, 0, STATE);
    Box angiogenesis = new Box("growth of new vessels", 2 / 3.0, 0, VESSELS);
    Box antiangiogenic = new Box("antiangiogenic therapy $s$", 1, 0, THERAPY);
    var links =
        List.of(
            new Link(existing, "supplies", oxygen, false, GREY),
            new Link(tumour, "consumes", oxygen, true, GREY),
            new Link(tumour, "stimulates", angiogenesis, false, GREY),
            new Link(antiangiogenic, "blocks", angiogenesis, true, ORANGE),
            new Link(angiogenesis, "raises", oxygen, false, ORANGE),
            new Link(oxygen, "enables", chemotherapy, false, ORANGE),
            new Link(chemotherapy, "kills", tumour, true, ORANGE));
    return Figure.of(Panel.of(new Diagram(links)))
        .withWidth(150)
        .withHeight(44)
        .withCaption(
            "The model's two states (blue) and two therapies (yellow). An arrow promotes, and a bar inhibits. Along the orange links, antiangiogenic therapy weakens chemotherapy.");
  }
}
