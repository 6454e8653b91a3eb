package gliopinn.internal.network;

import gliopinn.internal.Vectors;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Value, time derivative and weight gradient in one pass that allocates nothing. The time
 * derivative is found by forward-mode differentiation, and the gradient by backpropagation through
 * both.
 *
 * <p>Values and derivatives are rows of one matrix, and a column of ones carries the biases, so a
 * layer costs one matrix product forward and two backward. The batch is cut into chunks by its size
 * alone. Each chunk has its own gradient and they are added in order, which is why the result does
 * not depend on the number of threads.
 */
final class VectorNetwork implements Network {
  /** Below this many weights an epoch is too short to share among threads; empirical. */
  private static final int MIN_PARALLEL_WEIGHTS = 2_000;

  private final Shape shape;
  private final Kernels kernels;
  private final double[] times;
  private final double[] value;
  private final double[] slope;
  private final double[] chunkLoss;
  private final Layer[] layers;
  private final Matrix[][] activations;
  private final Matrix[][] cotangents;

  /** Unless σ is tanh: σ′(z) and σ″(z)·z′, laid out like the activations. */
  private final Matrix[][] derivatives;

  /** Each thread transposes the weights for itself, once a pass, so no copy crosses cores. */
  private final Matrix[][] transposed;

  private final long[] transposedInPass;
  private long passes;
  private final SpinningPool pool;
  private final AdamStep adam = new AdamStep();
  private final SpinningPool.Job passJob = this::passChunk;
  private final SpinningPool.Job stepJob = (task, worker) -> stepPart(task);
  private Loss loss = (from, to, y, dy) -> 0;

  private static final class Layer {
    final int in;
    final int out;
    final Matrix weights;
    final Matrix saved;
    final Matrix firstMoment;
    final Matrix secondMoment;
    final Matrix[] gradients;
    final double[][] gradientData;

    Layer(int in, int out, int chunks) {
      this.in = in;
      this.out = out;
      weights = new Matrix(in + 1, out);
      saved = new Matrix(in + 1, out);
      firstMoment = new Matrix(in + 1, out);
      secondMoment = new Matrix(in + 1, out);
      gradients = matrices(chunks, c -> new Matrix(in + 1, out));
      gradientData = Arrays.stream(gradients).map(matrix -> matrix.data).toArray(double[][]::new);
    }

    /** Copies the weights, but not the biases, into their transpose, four rows at a time. */
    void transpose(Matrix transposed) {
      double[] w = weights.data;
      double[] wt = transposed.data;
      for (int from = 0; from < in; from += 4) {
        int row = weights.index(from, 0);
        int s = weights.stride;
        for (int j = 0, at = transposed.index(0, from); j < out; j++, at += transposed.stride) {
          wt[at] = w[row + j];
          wt[at + 1] = from + 1 < in ? w[row + s + j] : 0;
          wt[at + 2] = from + 2 < in ? w[row + 2 * s + j] : 0;
          wt[at + 3] = from + 3 < in ? w[row + 3 * s + j] : 0;
        }
      }
    }
  }

  VectorNetwork(Shape shape, double[] start, double[] times, int threads, Kernels kernels) {
    this.shape = shape;
    this.kernels = kernels;
    this.times = times.clone();
    value = new double[times.length * shape.outputs()];
    slope = new double[value.length];
    int chunks = (times.length + CHUNK - 1) / CHUNK;
    chunkLoss = new double[chunks];
    layers = new Layer[shape.depth() + 1];
    Arrays.setAll(layers, l -> new Layer(shape.fanIn(l), shape.fanOut(l), chunks));
    setWeights(start);
    save();
    pool =
        new SpinningPool(
            shape.size() < MIN_PARALLEL_WEIGHTS ? 1 : Math.min(threads, chunks), chunks);
    activations = new Matrix[pool.size][];
    cotangents = new Matrix[pool.size][];
    derivatives = new Matrix[pool.size][];
    transposed = new Matrix[pool.size][];
    transposedInPass = new long[pool.size];
    for (int worker = 0; worker < pool.size; worker++) {
      activations[worker] =
          matrices(
              layers.length + 1,
              l -> new Matrix(2 * CHUNK, l < layers.length ? layers[l].in + 1 : shape.outputs()));
      transposed[worker] = matrices(layers.length, l -> new Matrix(layers[l].out, layers[l].in));
      cotangents[worker] = matrices(2, i -> new Matrix(2 * CHUNK, shape.width() + 1));
      derivatives[worker] =
          matrices(
              shape.isTanh() ? 0 : shape.depth(), l -> new Matrix(2 * CHUNK, shape.width() + 1));
    }
  }

  private static Matrix[] matrices(int count, IntFunction<Matrix> make) {
    return IntStream.range(0, count).mapToObj(make).toArray(Matrix[]::new);
  }

  @Override
  public double lossAndGradient(Loss loss) {
    this.loss = loss;
    passes++;
    pool.run(passJob);
    return Vectors.sum(chunkLoss.length, chunk -> chunkLoss[chunk]);
  }

  private void passChunk(int chunk, int worker) {
    int from = chunkStart(chunk);
    int points = chunkStart(chunk + 1) - from;
    Matrix[] a = activations[worker];
    if (transposedInPass[worker] != passes) {
      transposedInPass[worker] = passes;
      for (int l = 1; l < layers.length; l++) {
        layers[l].transpose(transposed[worker][l]);
      }
    }
    forward(worker, from, points);
    Matrix output = a[layers.length];
    int d = shape.outputs();
    for (int j = 0; j < d; j++) {
      for (int i = 0; i < points; i++) {
        value[(from + i) * d + j] = output.data[output.index(2 * i, j)];
        slope[(from + i) * d + j] = output.data[output.index(2 * i + 1, j)];
      }
    }
    chunkLoss[chunk] = loss.apply(from, from + points, value, slope);
    for (int j = 0; j < d; j++) {
      for (int i = 0; i < points; i++) {
        output.data[output.index(2 * i, j)] = value[(from + i) * d + j];
        output.data[output.index(2 * i + 1, j)] = slope[(from + i) * d + j];
      }
    }
    backward(worker, chunk, points);
  }

  /** Chunks are near equal and start on even points, so that they fill whole blocks of 4 rows. */
  private int chunkStart(int chunk) {
    int pairs = (times.length + 1) / 2;
    return Math.min(times.length, 2 * (chunk * pairs / chunkLoss.length));
  }

  private void forward(int worker, int from, int points) {
    Matrix[] a = activations[worker];
    for (int i = 0; i < points; i++) {
      a[0].data[a[0].index(2 * i, 0)] = times[from + i];
      a[0].data[a[0].index(2 * i, 1)] = 1;
      a[0].data[a[0].index(2 * i + 1, 0)] = 1;
    }
    int rows = 2 * points;
    for (int l = 0; l < layers.length; l++) {
      Layer layer = layers[l];
      Matrix z = a[l + 1];
      kernels.multiply(a[l].data, a[l].stride, 1, layer.weights, z, rows, layer.out, layer.in + 1);
      if (l < shape.depth()) {
        if (shape.isTanh()) {
          kernels.activate(z, points, layer.out);
        } else {
          Kernels.activate(shape, z, derivatives[worker][l], points);
        }
        for (int i = 0; i < points; i++) {
          z.data[z.index(2 * i, layer.out)] = 1;
        }
      }
    }
  }

  private void backward(int worker, int chunk, int points) {
    Matrix[] a = activations[worker];
    int rows = 2 * points;
    Matrix bar = a[layers.length];
    for (int l = layers.length - 1; l >= 0; l--) {
      Layer layer = layers[l];
      Matrix g = layer.gradients[chunk];
      kernels.multiply(a[l].data, 1, a[l].stride, bar, g, layer.in + 1, layer.out, rows);
      if (l > 0) {
        Matrix below = cotangents[worker][l % 2];
        int n = layer.in;
        kernels.multiply(bar.data, bar.stride, 1, transposed[worker][l], below, rows, n, layer.out);
        if (shape.isTanh()) {
          kernels.pullBack(a[l].data, below, points, n);
        } else {
          Kernels.pullBack(derivatives[worker][l - 1], below, points, n);
        }
        bar = below;
      }
    }
  }

  @Override
  public void step(double rate) {
    adam.advance(rate);
    pool.run(stepJob);
  }

  /** Updates one part of the rows of every layer, in bands of eight. */
  private void stepPart(int part) {
    for (Layer layer : layers) {
      Matrix w = layer.weights;
      int bands = (w.rows + 7) / 8;
      int parts = chunkLoss.length;
      for (int band = part * bands / parts; band < (part + 1) * bands / parts; band++) {
        int last = Math.min(8 * band + 8, layer.in + 1);
        int from = w.index(8 * band, 0);
        int to = w.index(last, 0);
        double[] m = layer.firstMoment.data;
        kernels.adam(w.data, m, layer.secondMoment.data, layer.gradientData, from, to, adam);
      }
    }
  }

  @Override
  public double[] gradient() {
    return flatSum(layer -> layer.gradients);
  }

  @Override
  public double[] weights() {
    return flatSum(layer -> new Matrix[] {layer.weights});
  }

  @Override
  public void setWeights(double[] flat) {
    for (int l = 0, at = 0; l < layers.length; l++) {
      Matrix w = layers[l].weights;
      for (int i = 0; i <= layers[l].in; i++, at += layers[l].out) {
        System.arraycopy(flat, at, w.data, w.index(i, 0), layers[l].out);
      }
    }
  }

  @Override
  public void setTimes(double[] others) {
    System.arraycopy(others, 0, times, 0, times.length);
  }

  @Override
  public void save() {
    for (Layer layer : layers) {
      System.arraycopy(layer.weights.data, 0, layer.saved.data, 0, layer.saved.data.length);
    }
  }

  @Override
  public double[] savedWeights() {
    return flatSum(layer -> new Matrix[] {layer.saved});
  }

  /** The sum of some matrices of each layer, laid out like the weights. */
  private double[] flatSum(Function<Layer, Matrix[]> terms) {
    double[] flat = new double[shape.size()];
    for (int l = 0; l < layers.length; l++) {
      for (Matrix term : terms.apply(layers[l])) {
        for (int i = 0, at = shape.offset(l); i <= layers[l].in; i++) {
          for (int j = 0; j < layers[l].out; j++) {
            flat[at++] += term.data[term.index(i, j)];
          }
        }
      }
    }
    return flat;
  }

  @Override
  public void close() {
    pool.close();
  }
}
