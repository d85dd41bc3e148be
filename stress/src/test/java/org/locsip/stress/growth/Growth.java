package org.locsip.stress.growth;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.stress.Xdms;

/**
 * {@code stress/run growth [WORD]}: what each input costs at its limit, and at a quarter of that.
 * Work that is in step with its input has a ratio of about 4, and quadratic work of 16.
 */
public final class Growth {
  /** Halfway between the two, so that neither caches nor a logarithm raise an alarm. */
  private static final double ALARM = 8;

  /** Below this, a time says more about the clock and the compiler than about the input. */
  private static final long NOTICEABLE_NANOS = 5_000_000;

  private static final long EFFORT_NANOS = 700_000_000;
  private static final int FEWEST_ROUNDS = 3;
  private static final ThreadMXBean THREAD = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  /** The thread's own CPU time, which other programs on the machine hardly change. */
  private record Cost(long nanos, long bytes, String answer) {
    Cost least(Cost other) {
      return new Cost(Math.min(nanos, other.nanos), Math.min(bytes, other.bytes), answer);
    }
  }

  private Growth() {}

  public static void main(String[] arguments) throws Exception {
    String word = String.join(" ", arguments);
    boolean inStep = true;
    try (Xdms xdms = new Xdms()) {
      List<Load> loads = Loads.all(xdms).stream().filter(it -> it.name().contains(word)).toList();
      if (loads.isEmpty()) {
        System.err.println("no input has \"" + word + "\" in its name");
        inStep = false;
      }
      System.out.println("| input | n | answer | ms | ratio | MB allocated | ratio |");
      System.out.println("| --- | --- | --- | --- | --- | --- | --- |");
      for (Load load : loads) {
        inStep &= report(load);
      }
    }
    System.exit(inStep ? 0 : 1);
  }

  private static boolean report(Load load) throws Exception {
    Load.Work quarter = load.input().of(load.limit() / 4);
    Load.Work whole = load.input().of(load.limit());
    long end = THREAD.getCurrentThreadCpuTime() + EFFORT_NANOS;
    Cost small = cost(quarter);
    Cost large = cost(whole);
    for (int i = 1; i < FEWEST_ROUNDS || THREAD.getCurrentThreadCpuTime() < end; i++) {
      small = small.least(cost(quarter));
      large = large.least(cost(whole));
    }
    double time = (double) large.nanos() / small.nanos();
    double memory = (double) large.bytes() / Math.max(1, small.bytes());
    boolean inStep = memory < ALARM && (time < ALARM || large.nanos() < NOTICEABLE_NANOS);
    System.out.printf(
        "| %s | %,d | %s | %.1f | %.1f | %.1f | %.1f |%s%n",
        load.name(),
        load.limit(),
        large.answer(),
        large.nanos() / 1e6,
        time,
        large.bytes() / 1e6,
        memory,
        inStep ? "" : " NOT IN STEP");
    return inStep;
  }

  private static Cost cost(Load.Work work) throws Exception {
    long bytes = THREAD.getCurrentThreadAllocatedBytes();
    long nanos = THREAD.getCurrentThreadCpuTime();
    String answer = "served";
    try {
      work.run();
    } catch (InvalidDocumentException e) {
      answer = "refused";
    }
    return new Cost(
        THREAD.getCurrentThreadCpuTime() - nanos,
        THREAD.getCurrentThreadAllocatedBytes() - bytes,
        answer);
  }
}
