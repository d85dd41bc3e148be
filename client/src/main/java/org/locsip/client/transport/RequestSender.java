package org.locsip.client.transport;

import gov.nist.javax.sip.message.SIPResponse;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds a request's servers, and tries them in turn until one answers (RFC 3263 4.3). */
final class RequestSender {
  /** RFC 3261 18.1.1. */
  private static final int SAFE_DATAGRAM_BYTES = 1_300;

  /** An outbound client leaves its flow only for what no datagram holds. */
  private static final int MAX_DATAGRAM_BYTES = 65_000;

  private static final int MAX_REMEMBERED_HOPS = 1_000;

  /** What a sender works with. DNS is asked on {@code lookups}. */
  record Parts(
      EventLoop loop,
      Executor lookups,
      ServerLocator locator,
      Sockets sockets,
      Compression compression,
      ClientTransactions transactions,
      OutboundFlow outbound,
      StackListener listener) {}

  private final StackConfig config;
  private final Parts parts;

  /** The server that answered last is asked first, since it knows our nonce and our dialogs. */
  private final Map<NextHop, Destination> lastGood = new HashMap<>();

  private volatile int contactPort;

  RequestSender(StackConfig config, Parts parts) {
    this.config = config;
    this.parts = parts;
    contactPort = parts.sockets().port();
  }

  /** That of the last Contact. */
  int contactPort() {
    return contactPort;
  }

  void send(OutgoingRequest request, Consumer<Outcome> onOutcome) {
    if (config.isOutbound() && config.registers() && !request.method().equals("REGISTER")) {
      sendAsRegistered(request, onOutcome);
      return;
    }
    NextHop hop = config.isOutbound() ? config.server() : request.nextHop().orElse(config.server());
    Transport usual = config.server().transportOr(Transport.UDP);
    if (hop.isAddress()) {
      begin(request, hop, parts.locator().locate(hop, usual), onOutcome);
    } else {
      parts
          .lookups()
          .execute(
              () -> {
                List<Destination> found = parts.locator().locate(hop, usual);
                parts.loop().execute(() -> begin(request, hop, found, onOutcome));
              });
    }
  }

  /** No other proxy knows this client. */
  private void sendAsRegistered(OutgoingRequest request, Consumer<Outcome> onOutcome) {
    Flow flow = parts.outbound().current();
    if (flow == null) {
      onOutcome.accept(new Outcome.Failed("the client is not registered", false));
      return;
    }
    transact(
        request,
        flow,
        config.transactionTimeout(),
        outcome -> {
          if (outcome instanceof Outcome.Failed && flow.equals(parts.outbound().current())) {
            parts.listener().registeredFlowSilent();
          }
          onOutcome.accept(outcome);
        });
  }

  private void begin(
      OutgoingRequest request, NextHop hop, List<Destination> found, Consumer<Outcome> onOutcome) {
    List<Destination> order = new ArrayList<>(found);
    // Our sockets are bound to one address, which reaches only its own family.
    int family = parts.sockets().address().getAddress().length;
    order.removeIf(each -> each.address().getAddress().getAddress().length != family);
    Destination known = lastGood.get(hop);
    // It also stands in while DNS has no answer.
    if (known != null
        && (order.removeIf(each -> each.uncompressed().equals(known.uncompressed()))
            || order.isEmpty())) {
      order.add(0, known);
    }
    if (order.isEmpty()) {
      onOutcome.accept(new Outcome.Failed("cannot find the host " + hop.host(), false));
    } else {
      tryFirst(request, hop, order, onOutcome);
    }
  }

  private void tryFirst(
      OutgoingRequest request, NextHop hop, List<Destination> left, Consumer<Outcome> onOutcome) {
    Destination destination = left.get(0);
    boolean isLast = left.size() == 1;
    List<Destination> rest = left.subList(1, left.size());
    Flow flow = flowTo(destination);
    Consumer<Outcome> next =
        outcome -> {
          if (flow != null
              && outcome instanceof Outcome.Answered answered
              && answered.response().getStatusCode() != 503) {
            remember(hop, flow, answered.response());
            onOutcome.accept(outcome);
          } else if (outcome instanceof Outcome.Failed failed
              && failed.sent()
              && mayLackSigComp(destination)) {
            // RFC 3486 7: it has no way to say so.
            Stream<Destination> plain = Stream.of(destination.uncompressed());
            tryFirst(request, hop, Stream.concat(plain, rest.stream()).toList(), onOutcome);
          } else if (isLast) {
            onOutcome.accept(outcome);
          } else {
            tryFirst(request, hop, rest, onOutcome);
          }
        };
    if (flow == null) {
      next.accept(new Outcome.Failed("cannot connect to " + destination, false));
    } else {
      transact(
          request,
          flow,
          isLast && !mayLackSigComp(destination)
              ? config.transactionTimeout()
              : config.failoverTimeout(),
          next);
    }
  }

  private boolean mayLackSigComp(Destination destination) {
    return destination.compressed() && !parts.compression().isSpokenBy(destination);
  }

  private void remember(NextHop hop, Flow flow, SIPResponse response) {
    if (lastGood.size() == MAX_REMEMBERED_HOPS) {
      lastGood.clear();
    }
    lastGood.put(hop, flow.destination());
    if (config.isOutbound() && response.getStatusCode() / 100 == 2) {
      parts.outbound().adopt(flow, response);
    }
  }

  /** A request that is too large for UDP tries TCP to the same port first. */
  private void transact(
      OutgoingRequest request, Flow flow, Duration timeout, Consumer<Outcome> onOutcome) {
    parts.compression().turnTo(flow.destination());
    String contact = contact(flow);
    int most = config.isOutbound() ? MAX_DATAGRAM_BYTES : SAFE_DATAGRAM_BYTES;
    int size = flow.isReliable() ? 0 : request.encode(via(flow, newBranch()), contact).length;
    Flow connection = size > most ? flowTo(flow.destination().over(Transport.TCP)) : null;
    if (connection == null) {
      start(request, contact, flow, timeout, onOutcome);
      return;
    }
    start(
        request,
        contact,
        connection,
        timeout,
        outcome -> {
          if (outcome instanceof Outcome.Failed failed
              && !failed.sent()
              && size <= MAX_DATAGRAM_BYTES) {
            start(request, contact, flow, timeout, onOutcome);
          } else {
            onOutcome.accept(outcome);
          }
        });
  }

  private void start(
      OutgoingRequest request,
      String contact,
      Flow flow,
      Duration timeout,
      Consumer<Outcome> onOutcome) {
    String branch = newBranch();
    byte[] message = request.encode(via(flow, branch), contact);
    if (!(flow instanceof Connection connection)) {
      Runnable transmit = () -> parts.compression().writeRequest(flow, message);
      transmit.run();
      Consumer<Outcome> doubting =
          outcome -> {
            if (outcome instanceof Outcome.Failed) {
              parts.compression().doubt();
            }
          };
      parts.transactions().start(branch, flow, transmit, timeout, onOutcome.andThen(doubting));
    } else if (connection.offer(message)) {
      parts.transactions().start(branch, flow, () -> {}, timeout, onOutcome);
    } else if (flowTo(flow.destination().uncompressed()) instanceof Connection plain) {
      // RFC 5049 7: what is too large for SigComp takes another connection.
      start(request, contact, plain, timeout, onOutcome);
    } else {
      onOutcome.accept(new Outcome.Failed("cannot connect to " + flow.destination(), false));
    }
  }

  private @Nullable Flow flowTo(Destination destination) {
    try {
      return parts.sockets().flowTo(destination);
    } catch (IOException e) {
      return null;
    }
  }

  private static String newBranch() {
    return "z9hG4bK" + UUID.randomUUID().toString().replace("-", "");
  }

  private String via(Flow flow, String branch) {
    return "SIP/2.0/%s %s;rport;branch=%s%s"
        .formatted(
            flow.destination().transport(),
            self(flow),
            branch,
            parts.compression().viaParameters(flow));
  }

  private String contact(Flow flow) {
    contactPort = port(flow);
    Transport transport =
        config.isOutbound()
            ? flow.destination().transport()
            : config.server().transportOr(Transport.UDP);
    return "sip:"
        + self(flow)
        + (transport == Transport.UDP ? "" : transport.uriParameter())
        + (config.isOutbound() && config.registers() ? ";ob" : "")
        + parts.compression().contactParameters(flow);
  }

  private String self(Flow flow) {
    return Destination.hostPort(new InetSocketAddress(parts.sockets().address(), port(flow)));
  }

  /** By the port of its connection, even a proxy without RFC 5626 finds an outbound client. */
  private int port(Flow flow) {
    return config.isOutbound() ? flow.localPort() : parts.sockets().port();
  }
}
