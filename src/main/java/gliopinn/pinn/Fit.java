package gliopinn.pinn;

import java.util.ArrayList;
import java.util.List;

/** What a training made: its windows in marching order, and how it went. */
final class Fit {
  final List<Window> windows = new ArrayList<>();

  /** The collocation times of each window. */
  final List<double[]> collocation = new ArrayList<>();

  /** Pairs of the optimizer's steps so far and the loss, window after window. */
  final List<double[]> losses = new ArrayList<>();

  final List<String> warnings = new ArrayList<>();
}
