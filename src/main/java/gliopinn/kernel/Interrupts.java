package gliopinn.kernel;

import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Stops a cell's code when the kernel is interrupted. Java cannot stop a thread, so the compiled
 * cell gets a call of {@link #check} at the start of each method and before each backward jump. No
 * loop or recursion can avoid both, on whichever thread it runs.
 */
public final class Interrupts {
  /** Where a class file has its major version. */
  private static final int VERSION_OFFSET = 6;

  private static final Set<Thread> RUNNING = ConcurrentHashMap.newKeySet();

  /** Threads that did not stop in time. They stop when they are next in a cell's code. */
  private static final Set<Thread> ABANDONED = ConcurrentHashMap.newKeySet();

  private static volatile boolean requested;

  /** Whether any thread has to stop, so that a check usually reads only this. */
  private static volatile boolean pending;

  private Interrupts() {}

  /** Throws if this thread has to stop. Only compiled cells call this. */
  public static void check() {
    if (pending && (requested || ABANDONED.contains(Thread.currentThread()))) {
      throw new CancellationException("interrupted");
    }
  }

  static synchronized void beginCell() {
    requested = false;
    pending = hasAbandonedWork();
  }

  /** The library's loops, and anything that waits, stop at the thread's own interrupt. */
  static synchronized void request() {
    requested = true;
    pending = true;
    RUNNING.forEach(Thread::interrupt);
  }

  static boolean isRequested() {
    return requested;
  }

  /** Does the work on this thread, which a request will interrupt. */
  static <T> T running(Callable<T> work) throws Exception {
    RUNNING.add(Thread.currentThread());
    try {
      return work.call();
    } finally {
      synchronized (Interrupts.class) {
        RUNNING.remove(Thread.currentThread());
        ABANDONED.remove(Thread.currentThread());
      }
    }
  }

  static synchronized void abandonWork() {
    ABANDONED.addAll(RUNNING);
  }

  static boolean hasAbandonedWork() {
    return !ABANDONED.isEmpty();
  }

  /**
   * A class file with the checks in it. ASM refuses versions that are newer than itself, though
   * this change needs nothing of them, so it is shown Java 17's.
   */
  static byte[] withChecks(byte[] classFile) {
    ByteBuffer given = ByteBuffer.wrap(classFile.clone());
    short version = given.getShort(VERSION_OFFSET);
    ClassReader reader =
        new ClassReader(given.putShort(VERSION_OFFSET, (short) Opcodes.V17).array());
    ClassWriter writer = new ClassWriter(reader, 0);
    reader.accept(
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access, String name, String descriptor, String signature, String[] exceptions) {
            return new Checked(super.visitMethod(access, name, descriptor, signature, exceptions));
          }
        },
        0);
    return ByteBuffer.wrap(writer.toByteArray()).putShort(VERSION_OFFSET, version).array();
  }

  private static final class Checked extends MethodVisitor {
    private final Set<Label> passed = new HashSet<>();

    Checked(MethodVisitor next) {
      super(Opcodes.ASM9, next);
    }

    @Override
    public void visitCode() {
      super.visitCode();
      addCheck();
    }

    @Override
    public void visitLabel(Label label) {
      passed.add(label);
      super.visitLabel(label);
    }

    @Override
    public void visitJumpInsn(int opcode, Label target) {
      if (passed.contains(target)) {
        addCheck();
      }
      super.visitJumpInsn(opcode, target);
    }

    private void addCheck() {
      String owner = Type.getInternalName(Interrupts.class);
      super.visitMethodInsn(Opcodes.INVOKESTATIC, owner, "check", "()V", false);
    }
  }
}
