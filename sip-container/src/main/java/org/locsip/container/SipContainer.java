package org.locsip.container;

import gov.nist.javax.sip.SipProviderImpl;
import gov.nist.javax.sip.SipStackImpl;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Properties;
import java.util.TooManyListenersException;
import javax.servlet.ServletException;
import javax.servlet.sip.SipServlet;
import javax.sip.InvalidArgumentException;
import javax.sip.ListeningPoint;
import javax.sip.SipException;
import org.locsip.container.restcomm.Dispatcher;
import org.locsip.container.transport.Sockets;

/**
 * Runs one SIP servlet on UDP and TCP.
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
  private final Dispatcher dispatcher;

  /** Binds the sockets. Nothing is read from them before {@link #start}. */
  public SipContainer(InetSocketAddress address, int maxBodyBytes) throws IOException {
    try {
      stack = new SipStackImpl(stackProperties());
    } catch (SipException e) {
      throw new IllegalStateException("cannot create the SIP stack", e);
    }
    try {
      sockets = new Sockets(stack, address, maxBodyBytes);
    } catch (IOException e) {
      stack.stop();
      throw e;
    }
    stack.setMessageProcessorFactory(sockets);
    try {
      String host = address.getAddress().getHostAddress();
      int port = address.getPort();
      provider =
          (SipProviderImpl)
              stack.createSipProvider(stack.createListeningPoint(host, port, ListeningPoint.UDP));
      provider.addListeningPoint(stack.createListeningPoint(host, port, ListeningPoint.TCP));
      dispatcher = new Dispatcher(stack, provider);
      provider.addSipListener(new FrontListener(dispatcher));
    } catch (SipException | InvalidArgumentException | TooManyListenersException e) {
      throw new IllegalStateException("cannot join the SIP stack to its sockets", e);
    }
    resolver = new Resolver(address.getAddress());
    sender = new RequestSender(provider, sockets, resolver);
  }

  public RequestSender sender() {
    return sender;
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

  private static Properties stackProperties() {
    Properties properties = new Properties();
    properties.setProperty("javax.sip.STACK_NAME", "locsip");
    properties.setProperty("javax.sip.AUTOMATIC_DIALOG_SUPPORT", "off");
    properties.setProperty("gov.nist.javax.sip.AUTOMATIC_DIALOG_ERROR_HANDLING", "false");
    properties.setProperty("gov.nist.javax.sip.REENTRANT_LISTENER", "true");
    properties.setProperty("gov.nist.javax.sip.RELEASE_REFERENCES_STRATEGY", "Aggressive");
    properties.setProperty("gov.nist.javax.sip.LINGER_TIMER", "0");
    properties.setProperty("gov.nist.javax.sip.STACK_LOGGER", StackLog.class.getName());
    properties.setProperty("gov.nist.javax.sip.SERVER_LOGGER", StackLog.class.getName());
    return properties;
  }
}
