package org.locsip.benchmarks.load;

import java.io.IOException;
import java.util.List;

/** Keeps the generator off the server's cores, as a peer across a network is. */
final class Cores {
  private Cores() {}

  /** This process gets the last core, and the server all others. It needs Linux's taskset. */
  static void divide(long serverPid) throws IOException, InterruptedException {
    int last = Runtime.getRuntime().availableProcessors() - 1;
    if (last == 0) {
      throw new IOException("one core cannot be divided");
    }
    confine(serverPid, "0-" + (last - 1));
    confine(ProcessHandle.current().pid(), Integer.toString(last));
  }

  private static void confine(long pid, String cores) throws IOException, InterruptedException {
    Child.run(List.of("taskset", "--all-tasks", "--pid", "--cpu-list", cores, Long.toString(pid)));
  }
}
