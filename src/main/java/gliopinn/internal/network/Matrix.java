package gliopinn.internal.network;

/** A row-major matrix, padded with zeros to whole register blocks: 4 rows by 8 columns. */
final class Matrix {
  /**
   * Where the entries start. An array's data begins 16 bytes into its object, so with {@code
   * -XX:ObjectAlignmentInBytes=64} this puts every row on a cache line.
   */
  static final int START = 6;

  final double[] data;
  final int rows;
  final int stride;

  Matrix(int rows, int columns) {
    this.rows = pad(rows, 4);
    this.stride = pad(columns, 8);
    this.data = new double[START + this.rows * stride];
  }

  static int pad(int n, int multiple) {
    return (n + multiple - 1) / multiple * multiple;
  }

  int index(int row, int column) {
    return START + row * stride + column;
  }
}
