package org.locsip.benchmarks.load;

import java.io.IOException;
import java.math.BigInteger;
import java.util.List;

/** Keeps the generator off the server's cores, as a peer across a network is. */
final class Cores {
  private Cores() {}

  /** This process gets the last core, and the server all others. It needs Linux's taskset. */
  static void divide(long serverPid) throws IOException, InterruptedException {
    long own = ProcessHandle.current().pid();
    String answer = ChildProcess.run(List.of("taskset", "--pid", Long.toString(own))).strip();
    BigInteger all = new BigInteger(answer.substring(answer.lastIndexOf(' ') + 1), 16);
    BigInteger others = all.clearBit(all.bitLength() - 1);
    if (others.signum() == 0) {
      throw new IOException("one core cannot be divided");
    }
    confine(serverPid, others);
    confine(own, all.xor(others));
  }

  private static void confine(long pid, BigInteger mask) throws IOException, InterruptedException {
    ChildProcess.run(
        List.of("taskset", "--all-tasks", "--pid", mask.toString(16), Long.toString(pid)));
  }
}
