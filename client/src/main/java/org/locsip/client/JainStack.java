package org.locsip.client;

import gov.nist.javax.sip.ListeningPointImpl;
import gov.nist.javax.sip.SipStackImpl;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.stack.IOHandler;
import gov.nist.javax.sip.stack.SIPClientTransaction;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Collectors;
import javax.sip.InvalidArgumentException;
import javax.sip.ListeningPoint;
import javax.sip.PeerUnavailableException;
import javax.sip.SipException;
import javax.sip.SipProvider;
import org.jspecify.annotations.Nullable;

/** JAIN-SIP, with transactions and no dialogs. */
final class JainStack extends SipStackImpl {
  private static final int PORT_ATTEMPTS = 10;
  private static final int MAX_MESSAGE_BYTES = 16 << 20;

  private final Set<Thread> scanners = new HashSet<>();

  private JainStack() throws PeerUnavailableException {
    super(properties());
  }

  /** A stack's event scanner outlives it and keeps the JVM running, so that thread is noted. */
  static synchronized JainStack create() {
    Set<Thread> others = scanners();
    try {
      JainStack stack = new JainStack();
      stack.scanners.addAll(scanners());
      stack.scanners.removeAll(others);
      return stack;
    } catch (PeerUnavailableException e) {
      throw new IllegalStateException("cannot start JAIN-SIP", e);
    }
  }

  /** RFC 3261 18.2.1 wants both transports on one port, and JAIN-SIP cannot choose it. */
  SipProvider listen(InetSocketAddress local)
      throws IOException, SipException, InvalidArgumentException {
    String host = local.getAddress().getHostAddress();
    for (int attempt = 1; ; attempt++) {
      int port;
      try (ServerSocket probe = new ServerSocket(local.getPort(), 1, local.getAddress())) {
        port = probe.getLocalPort();
      }
      ListeningPoint udp = null;
      try {
        udp = createListeningPoint(host, port, "udp");
        ListeningPoint stream = createListeningPoint(host, port, "tcp");
        SipProvider both = createSipProvider(udp);
        both.addListeningPoint(stream);
        return both;
      } catch (InvalidArgumentException taken) {
        if (udp != null) {
          deleteListeningPoint(udp);
        }
        if (attempt == PORT_ATTEMPTS || local.getPort() != 0) {
          throw taken;
        }
      }
    }
  }

  /** JAIN-SIP has no event for a TCP connection that ends, but it does drop the socket. */
  void onConnectionClosed(Runnable listener) {
    ioHandler =
        new IOHandler(this) {
          @Override
          protected void removeSocket(String key) {
            super.removeSocket(key);
            listener.run();
          }
        };
  }

  void stopAtOnce() {
    // The stack sleeps for a second after it has closed its sockets, unless it is interrupted.
    boolean interrupted = Thread.interrupted();
    Thread.currentThread().interrupt();
    stop();
    scanners.forEach(Thread::interrupt);
    if (interrupted) {
      Thread.currentThread().interrupt();
    } else {
      Thread.interrupted();
    }
  }

  /** For a NOTIFY that overtakes its 200, the stack would make a dialog after all. */
  @Override
  public @Nullable SIPClientTransaction findSubscribeTransaction(
      SIPRequest notify, ListeningPointImpl point) {
    return null;
  }

  private static Set<Thread> scanners() {
    Thread[] threads = new Thread[2 * Thread.activeCount() + 64];
    return Arrays.stream(threads, 0, Thread.enumerate(threads))
        .filter(thread -> thread.getName().equals("EventScannerThread"))
        .collect(Collectors.toSet());
  }

  private static Properties properties() {
    Properties properties = new Properties();
    properties.setProperty("javax.sip.STACK_NAME", "locsip");
    properties.setProperty("javax.sip.AUTOMATIC_DIALOG_SUPPORT", "off");
    properties.setProperty("gov.nist.javax.sip.AUTOMATIC_DIALOG_ERROR_HANDLING", "false");
    properties.setProperty("gov.nist.javax.sip.DELIVER_UNSOLICITED_NOTIFY", "true");
    properties.setProperty("gov.nist.javax.sip.THREAD_POOL_SIZE", "1");
    properties.setProperty("gov.nist.javax.sip.REENTRANT_LISTENER", "true");
    properties.setProperty("gov.nist.javax.sip.MAX_MESSAGE_SIZE", "" + MAX_MESSAGE_BYTES);
    return properties;
  }
}
