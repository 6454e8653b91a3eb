package gliopinn.pinn;

/** An approximation on one window of time, where it is smooth. */
interface Piece {
  /** The end at which it is anchored; the later one when solving backward. */
  double from();

  double to();

  double[] at(double t);

  /** The states and their time derivatives at some times, point after point. */
  void evaluate(double[] times, double[] y, double[] dy);
}
