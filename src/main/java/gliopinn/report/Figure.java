package gliopinn.report;

import gliopinn.internal.Check;
import gliopinn.internal.drawing.Page;
import gliopinn.internal.store.Disk;
import java.nio.file.Path;
import java.util.List;

/** Panels, two abreast, over one legend and a note. It needs no display. Immutable. */
public final class Figure {
  private final List<Panel> panels;
  private final String note;

  private Figure(List<Panel> panels, String note) {
    Check.range("the number of panels", panels.size(), 1, 26);
    this.panels = List.copyOf(panels);
    this.note = note;
  }

  /** A figure of these panels, in reading order. */
  public static Figure of(Panel... panels) {
    return of(List.of(panels));
  }

  /** A figure of these panels, in reading order. */
  public static Figure of(List<Panel> panels) {
    return new Figure(panels, "");
  }

  /** The figure with small print under its legend, such as how its numbers were made. */
  public Figure withNote(String text) {
    return new Figure(panels, text);
  }

  /** Writes the figure as SVG, PDF and 300 dpi PNG, adding those endings to the path. */
  public void save(Path withoutEnding) {
    Page page = page();
    new Disk()
        .add(Path.of(withoutEnding + ".png"), page.png(300))
        .add(Path.of(withoutEnding + ".svg"), page.svg())
        .add(Path.of(withoutEnding + ".pdf"), page.pdf())
        .write();
  }

  Page page() {
    return new Page(panels.stream().map(Panel::plot).toList(), note);
  }
}
