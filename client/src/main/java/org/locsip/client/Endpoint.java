package org.locsip.client;

import gov.nist.javax.sip.message.SIPRequest;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;
import org.locsip.client.transport.OutgoingRequest;
import org.locsip.client.transport.SipStack;
import org.locsip.client.transport.StackConfig;
import org.locsip.client.transport.StackListener;

/** A client's SIP stack, and who takes what comes from it: NOTIFYs go by their Call-ID. */
final class Endpoint implements StackListener {
  /**
   * Starts the Call-ID of a subscription that has a state file. A NOTIFY may come for one before it
   * has been resumed, or after it has been closed, and a 481 would end it.
   */
  static final String RESUMABLE = "resumable-";

  /** Has a NOTIFY sent again. Unlike 503, it says nothing about this client's other dialogs. */
  static final int TRY_LATER = Response.BUSY_HERE;

  /**
   * What one call listens for.
   *
   * @param onNotify takes each NOTIFY once, and must answer it with a status
   */
  record Receiver(BiConsumer<SIPRequest, IntConsumer> onNotify, Consumer<FlowChange> onChange) {}

  /** What the registration listens for. */
  record FlowWatcher(Consumer<String> onFailure, Runnable onSilence) {}

  private final Map<String, Receiver> receivers = new ConcurrentHashMap<>();
  private final SipStack stack;
  private volatile @Nullable FlowWatcher flowWatcher;

  Endpoint(StackConfig config) throws LocationException {
    try {
      stack = new SipStack(config, this);
    } catch (IOException e) {
      throw new LocationException(0, String.valueOf(e.getMessage()));
    }
    stack.start();
  }

  SipStack stack() {
    return stack;
  }

  void listenTo(String callId, Receiver receiver) {
    receivers.put(callId, receiver);
  }

  void forget(String callId) {
    receivers.remove(callId);
  }

  void watchFlow(FlowWatcher watcher) {
    flowWatcher = watcher;
  }

  /** Never waits, and never fails: the lack of a response is an answer too. */
  CompletableFuture<RequestResult> send(OutgoingRequest request) {
    return stack.send(request).thenApply(RequestResult::of);
  }

  @Override
  public void received(SIPRequest request, IntConsumer answer) {
    Receiver receiver = receivers.get(request.getCallId().getCallId());
    if (!request.getMethod().equals(Request.NOTIFY)) {
      answer.accept(request.getMethod().equals(Request.OPTIONS) ? 200 : 501);
    } else if (receiver == null) {
      answer.accept(statusIfUnknown(request));
    } else {
      receiver.onNotify().accept(request, answer);
    }
  }

  static int statusIfUnknown(SIPRequest notify) {
    return notify.getCallId().getCallId().startsWith(RESUMABLE) ? TRY_LATER : 481;
  }

  @Override
  public void changed(FlowChange change) {
    List.copyOf(receivers.values()).forEach(each -> each.onChange().accept(change));
  }

  @Override
  public void registeredFlowFailed(String cause) {
    FlowWatcher watcher = flowWatcher;
    if (watcher != null) {
      watcher.onFailure().accept(cause);
    }
  }

  @Override
  public void registeredFlowSilent() {
    FlowWatcher watcher = flowWatcher;
    if (watcher != null) {
      watcher.onSilence().run();
    }
  }
}
