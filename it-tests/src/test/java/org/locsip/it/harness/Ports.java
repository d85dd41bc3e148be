package org.locsip.it.harness;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;

/** Loopback ports that are free for both UDP and TCP. */
public final class Ports {
  /** Which of the two JVMs that run the tests this is. Each has a range of ports. */
  static final int FORK = Integer.getInteger("it.fork", 0) % 2;

  private static final Set<Integer> GIVEN = ConcurrentHashMap.newKeySet();

  private Ports() {}

  /** Below the range that the system hands out itself, so it is still free when it is bound. */
  public static int free() {
    IOException last = null;
    for (int attempt = 0; attempt < 100; attempt++) {
      int port = ThreadLocalRandom.current().nextInt(15_000, 22_500) + FORK * 7_500;
      if (GIVEN.add(port)) {
        try {
          new ServerSocket(port, 1, InetAddress.getLoopbackAddress()).close();
          new DatagramSocket(port, InetAddress.getLoopbackAddress()).close();
          return port;
        } catch (IOException busy) {
          last = busy;
        }
      }
    }
    throw new IllegalStateException("no free port", last);
  }
}
