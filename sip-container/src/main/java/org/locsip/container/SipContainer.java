package org.locsip.container;

import gov.nist.javax.sip.SipProviderImpl;
import gov.nist.javax.sip.SipStackImpl;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.TooManyListenersException;
import javax.servlet.ServletException;
import javax.servlet.sip.SipServlet;
import javax.sip.InvalidArgumentException;
import javax.sip.ListeningPoint;
import javax.sip.SipException;
import org.locsip.container.dns.Resolver;
import org.locsip.container.restcomm.Dispatcher;
import org.locsip.container.transport.Listening;
import org.locsip.container.transport.Sockets;

/**
 * Runs one SIP servlet on UDP, TCP and TLS.
 *
 * <p>A session lasts only until its request is answered, and the stack holds no dialogs. So every
 * request reaches the servlet, which keeps its dialogs in records of its own, and sends in them
 * through {@link #sender}. The servlet is called on a thread that reads sockets and must not wait;
 * it may answer later, from any thread.
 */
public final class SipContainer implements AutoCloseable {
  private final SipStackImpl stack;
  private final Sockets sockets;
  private final SipProviderImpl provider;
  private final Resolver resolver;
  private final RequestSender sender;
  private final Forwarder forwarder;
  private final Dispatcher dispatcher;

  /**
   * Binds the sockets. Nothing is read from them before {@link #start}.
   *
   * @param nameServers none for the system's
   */
  public SipContainer(Listening listening, List<InetSocketAddress> nameServers, int maxBodyBytes)
      throws IOException {
    try {
      stack = new Stack();
    } catch (SipException e) {
      throw new IllegalStateException("cannot create the SIP stack", e);
    }
    try {
      sockets = new Sockets(stack, listening, maxBodyBytes);
    } catch (IOException e) {
      stack.stop();
      throw e;
    }
    stack.setMessageProcessorFactory(sockets);
    try {
      String host = listening.address().getHostAddress();
      int port = listening.port().bound();
      provider =
          (SipProviderImpl)
              stack.createSipProvider(stack.createListeningPoint(host, port, ListeningPoint.UDP));
      provider.addListeningPoint(stack.createListeningPoint(host, port, ListeningPoint.TCP));
      if (listening.tls() != null) {
        int tlsPort = listening.tls().port().bound();
        provider.addListeningPoint(stack.createListeningPoint(host, tlsPort, ListeningPoint.TLS));
      }
      dispatcher = new Dispatcher(stack, provider);
      provider.addSipListener(new FrontListener(dispatcher));
    } catch (SipException | InvalidArgumentException | TooManyListenersException e) {
      throw new IllegalStateException("cannot join the SIP stack to its sockets", e);
    }
    resolver = new Resolver(listening, nameServers);
    Transactions transactions = new Transactions(provider, sockets, resolver);
    sender = new RequestSender(transactions);
    forwarder = new Forwarder(transactions);
  }

  public RequestSender sender() {
    return sender;
  }

  public Forwarder forwarder() {
    return forwarder;
  }

  public void start(SipServlet servlet) throws ServletException {
    dispatcher.start(servlet);
    sockets.open();
  }

  /** Sessions and stack dialogs now held: one session for each unanswered request, and no more. */
  int held() {
    return dispatcher.sessions() + stack.getDialogs().size();
  }

  @Override
  public void close() {
    sockets.close();
    resolver.close();
    dispatcher.stop();
  }
}
