package org.locsip.client.transport;

import gov.nist.javax.sip.message.SIPResponse;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;

/** The non-INVITE client transactions of RFC 3261 17.1.2. */
final class ClientTransactions {
  private static final Duration T1 = Duration.ofMillis(500);
  private static final Duration T2 = Duration.ofSeconds(4);

  private final EventLoop loop;
  private final Map<String, Transaction> byBranch = new HashMap<>();

  ClientTransactions(EventLoop loop) {
    this.loop = loop;
  }

  /** For a request that has just left. Over UDP it is sent again until there is an outcome. */
  void start(
      String branch,
      Flow flow,
      Runnable retransmit,
      Duration timeout,
      Consumer<Outcome> onOutcome) {
    Transaction transaction = new Transaction(branch, flow, retransmit, onOutcome);
    byBranch.put(branch, transaction);
    transaction.timerF = loop.schedule(timeout, transaction::timedOut);
    transaction.startTimerE();
  }

  void received(SIPResponse response) {
    Transaction transaction = byBranch.get(response.getTopmostVia().getBranch());
    if (transaction != null && response.getStatusCode() < 200) {
      transaction.interval = T2;
    } else if (transaction != null) {
      transaction.end(new Outcome.Answered(response));
    }
  }

  void closed(Connection connection, String cause) {
    List.copyOf(byBranch.values()).stream()
        .filter(transaction -> transaction.flow.equals(connection))
        .forEach(each -> each.end(new Outcome.Failed(cause, connection.wasEstablished())));
  }

  private final class Transaction {
    final String branch;
    final Flow flow;
    final Runnable retransmit;
    final Consumer<Outcome> onOutcome;
    final long readBefore;
    Duration interval = T1;
    Future<?> timerE = CompletableFuture.completedFuture(false);
    Future<?> timerF = timerE;

    Transaction(String branch, Flow flow, Runnable retransmit, Consumer<Outcome> onOutcome) {
      this.branch = branch;
      this.flow = flow;
      this.retransmit = retransmit;
      this.onOutcome = onOutcome;
      readBefore = flow instanceof Connection connection ? connection.messagesRead() : 0;
    }

    void startTimerE() {
      if (!flow.isReliable()) {
        timerE =
            loop.schedule(
                interval,
                () -> {
                  retransmit.run();
                  startTimerE();
                });
        interval = Collections.min(List.of(interval.multipliedBy(2), T2));
      }
    }

    void timedOut() {
      String cause = "no answer from " + flow.destination();
      if (flow instanceof Connection connection && connection.messagesRead() == readBefore) {
        // It may be dead without a word, and the next request would wait on it too.
        connection.close(null);
        end(new Outcome.Failed(cause, connection.wasEstablished()));
      } else {
        end(new Outcome.Failed(cause, true));
      }
    }

    void end(Outcome outcome) {
      byBranch.remove(branch);
      timerE.cancel(false);
      timerF.cancel(false);
      onOutcome.accept(outcome);
    }
  }
}
