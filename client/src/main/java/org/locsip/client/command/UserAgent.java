package org.locsip.client.command;

import gov.nist.javax.sip.SipStackImpl;
import gov.nist.javax.sip.message.MessageFactoryImpl;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.text.ParseException;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TooManyListenersException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import javax.sip.ClientTransaction;
import javax.sip.DialogTerminatedEvent;
import javax.sip.IOExceptionEvent;
import javax.sip.InvalidArgumentException;
import javax.sip.RequestEvent;
import javax.sip.ResponseEvent;
import javax.sip.ServerTransaction;
import javax.sip.SipException;
import javax.sip.SipListener;
import javax.sip.SipProvider;
import javax.sip.TimeoutEvent;
import javax.sip.TransactionTerminatedEvent;
import javax.sip.header.WarningHeader;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * A SIP endpoint that talks to one server over UDP, as an application server whose asserted
 * identities are believed. It keeps no dialogs: each {@link Subscription} is its own.
 */
final class UserAgent implements AutoCloseable {
  private static final int PORT_ATTEMPTS = 10;

  private final SipStackImpl stack;
  private final SipProvider provider;
  private final String server;
  private final String self;
  private final Map<String, Consumer<Notification>> listeners = new ConcurrentHashMap<>();

  /** For a server on this machine, whose address it shares. */
  UserAgent(InetSocketAddress server) {
    Properties properties = new Properties();
    properties.setProperty("javax.sip.STACK_NAME", "locsip");
    properties.setProperty("javax.sip.AUTOMATIC_DIALOG_SUPPORT", "off");
    properties.setProperty("gov.nist.javax.sip.DELIVER_UNSOLICITED_NOTIFY", "true");
    properties.setProperty("gov.nist.javax.sip.THREAD_POOL_SIZE", "1");
    properties.setProperty("gov.nist.javax.sip.REENTRANT_LISTENER", "true");
    try {
      stack = new SipStackImpl(properties);
      provider = listen(stack, server.getAddress());
      provider.addSipListener(new Events());
    } catch (SipException | IOException | InvalidArgumentException | TooManyListenersException e) {
      throw new Failure("cannot open a SIP port: " + e.getMessage(), e);
    }
    this.server = hostPort(server.getAddress(), server.getPort());
    self = hostPort(server.getAddress(), provider.getListeningPoint("udp").getPort());
  }

  static String hostPort(InetAddress address, int port) {
    String host = address.getHostAddress();
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }

  /** Hands over each NOTIFY of this call, once and in order, on the stack's thread. */
  void listenTo(String callId, Consumer<Notification> listener) {
    listeners.put(callId, listener);
  }

  void forget(String callId) {
    listeners.remove(callId);
  }

  /** Adds the headers that concern transport, sends, and waits for the final response. */
  SIPResponse send(String method, String uri, List<String> headers, byte[] body)
      throws InterruptedException {
    String head =
        String.join(
            "\r\n",
            method + " " + uri + " SIP/2.0",
            "Via: SIP/2.0/UDP " + self,
            "Route: <sip:" + server + ";lr>",
            "Contact: <sip:" + self + ">",
            "Max-Forwards: 70",
            String.join("\r\n", headers),
            "\r\n");
    CompletableFuture<SIPResponse> answer = new CompletableFuture<>();
    try {
      SIPRequest request = (SIPRequest) new MessageFactoryImpl().createRequest(head);
      if (body.length > 0) {
        request.setMessageContent(body);
      }
      ClientTransaction transaction = provider.getNewClientTransaction(request);
      transaction.setApplicationData(new Waiting(answer));
      transaction.sendRequest();
      return answer.get();
    } catch (ParseException | SipException e) {
      throw new Failure("cannot send a " + method + " to " + server + ": " + e.getMessage(), e);
    } catch (ExecutionException e) {
      throw new Failure("no answer to a " + method + " from " + server, e);
    }
  }

  /** Such as {@code 403 Forbidden (the rules do not admit this watcher)}. */
  static String describe(SIPResponse response) {
    String status = response.getStatusCode() + " " + response.getReasonPhrase();
    return response.getHeader("Warning") instanceof WarningHeader warning
        ? status + " (" + warning.getText() + ")"
        : status;
  }

  @Override
  public void close() {
    stack.stop();
  }

  /** RFC 3261 18.2.1 wants both transports on one port, and JAIN-SIP cannot choose it. */
  private static SipProvider listen(SipStackImpl stack, InetAddress address)
      throws IOException, SipException, InvalidArgumentException {
    String host = address.getHostAddress();
    for (int attempt = 1; ; attempt++) {
      int port;
      try (ServerSocket probe = new ServerSocket(0, 1, address)) {
        port = probe.getLocalPort();
      }
      try {
        SipProvider provider =
            stack.createSipProvider(stack.createListeningPoint(host, port, "udp"));
        provider.addListeningPoint(stack.createListeningPoint(host, port, "tcp"));
        return provider;
      } catch (InvalidArgumentException taken) {
        if (attempt == PORT_ATTEMPTS) {
          throw taken;
        }
      }
    }
  }

  /** Returns the status to answer with. */
  private int deliver(SIPRequest request) {
    Consumer<Notification> listener = listeners.get(request.getCallId().getCallId());
    if (listener == null || !request.getMethod().equals(Request.NOTIFY)) {
      return Response.CALL_OR_TRANSACTION_DOES_NOT_EXIST;
    }
    try {
      listener.accept(Notification.of(request));
      return Response.OK;
    } catch (InvalidDocumentException e) {
      return Response.BAD_REQUEST;
    }
  }

  private record Waiting(CompletableFuture<SIPResponse> answer) {}

  private final class Events implements SipListener {
    @Override
    public void processRequest(RequestEvent event) {
      SIPRequest request = (SIPRequest) event.getRequest();
      try {
        ServerTransaction transaction =
            event.getServerTransaction() == null
                ? provider.getNewServerTransaction(request)
                : event.getServerTransaction();
        transaction.sendResponse(request.createResponse(deliver(request)));
      } catch (SipException | InvalidArgumentException e) {
        // A copy of a request already taken, or an answer that failed: the sender tries again.
      }
    }

    @Override
    public void processResponse(ResponseEvent event) {
      ClientTransaction transaction = event.getClientTransaction();
      if (transaction != null
          && event.getResponse().getStatusCode() >= Response.OK
          && transaction.getApplicationData() instanceof Waiting waiting) {
        waiting.answer().complete((SIPResponse) event.getResponse());
      }
    }

    @Override
    public void processTimeout(TimeoutEvent event) {
      giveUp(event.getClientTransaction());
    }

    @Override
    public void processTransactionTerminated(TransactionTerminatedEvent event) {
      giveUp(event.getClientTransaction());
    }

    @Override
    public void processIOException(IOExceptionEvent event) {}

    @Override
    public void processDialogTerminated(DialogTerminatedEvent event) {}

    private static void giveUp(@Nullable ClientTransaction transaction) {
      if (transaction != null && transaction.getApplicationData() instanceof Waiting waiting) {
        waiting.answer().completeExceptionally(new IOException("the transaction has ended"));
      }
    }
  }
}
