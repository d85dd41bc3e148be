package org.locsip.client.transport;

import gov.nist.javax.sip.header.SIPHeader;
import gov.nist.javax.sip.message.SIPResponse;
import java.time.Duration;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import javax.sip.header.RequireHeader;
import org.jspecify.annotations.Nullable;
import org.locsip.client.transport.StackListener.FlowChange;

/** The one flow of an {@linkplain StackConfig#isOutbound outbound} client, and its keep-alives. */
final class OutboundFlow {
  private final EventLoop loop;
  private final StackConfig config;
  private final StackListener listener;

  /** Null before the first success, and after a failure. */
  private @Nullable Flow flow;

  private @Nullable Destination last;
  private @Nullable KeepAlive keepAlive;

  OutboundFlow(EventLoop loop, StackConfig config, StackListener listener) {
    this.loop = loop;
    this.config = config;
    this.listener = listener;
  }

  @Nullable Flow current() {
    return flow;
  }

  /** After a 2xx to a REGISTER, or for a client that does not register to any request. */
  void adopt(Flow next, SIPResponse response) {
    Destination before = last;
    boolean isNew = !next.equals(flow);
    if (isNew && flow instanceof Connection old) {
      old.close(null);
    }
    flow = next;
    last = next.destination();
    Duration interval = keepAliveInterval(next, response);
    if (isNew || keepAlive == null || !keepAlive.interval().equals(interval)) {
      stopKeepAlive();
      if (interval != null) {
        keepAlive = new KeepAlive(loop, config, next, interval, this::fail);
        keepAlive.scheduleNext();
      }
    }
    if (before != null && !before.address().equals(last.address())) {
      listener.changed(FlowChange.NEW_SERVER);
    } else if (before != null && isNew && config.registers()) {
      listener.changed(FlowChange.NEW_FLOW);
    }
  }

  /** RFC 5626 4.4: only a server that has said so, or is known to, can be expected to answer. */
  private @Nullable Duration keepAliveInterval(Flow next, SIPResponse response) {
    Duration asked = config.keepAlive();
    if (asked == null && !requiresOutbound(response)) {
      return null;
    }
    if (response.getHeader("Flow-Timer") instanceof SIPHeader header
        && header.getHeaderValue().matches("[1-9]\\d{0,8}")) {
      Duration most = Duration.ofSeconds(Long.parseLong(header.getHeaderValue()));
      return asked == null ? most : Collections.min(List.of(asked, most));
    }
    Duration usual =
        next.isReliable() ? KeepAlive.USUAL_FOR_CONNECTIONS : KeepAlive.USUAL_FOR_DATAGRAMS;
    return asked == null ? usual : asked;
  }

  private static boolean requiresOutbound(SIPResponse response) {
    Iterator<SIPHeader> required = response.getHeaders(RequireHeader.NAME);
    while (required.hasNext()) {
      if (required.next().getHeaderValue().equalsIgnoreCase("outbound")) {
        return true;
      }
    }
    return false;
  }

  void received(Flow from, byte[] bytes) {
    if (keepAlive != null) {
      keepAlive.received(from, bytes);
    }
  }

  void closed(Connection connection, String cause) {
    if (connection.equals(flow)) {
      fail(cause);
    }
  }

  private void fail(String cause) {
    if (flow instanceof Connection connection) {
      connection.close(null);
    }
    forget();
    if (config.registers()) {
      listener.registeredFlowFailed(cause);
    } else {
      listener.changed(FlowChange.NEW_FLOW);
    }
  }

  /** The next flow counts as new, even if it is the same. */
  void forget() {
    flow = null;
    stopKeepAlive();
  }

  private void stopKeepAlive() {
    if (keepAlive != null) {
      keepAlive.stop();
      keepAlive = null;
    }
  }
}
