package org.locsip.benchmarks.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The load generator. It plays every publisher and watcher on one thread and one socket, to leave
 * the server as much of the machine as it can. It checks each response and NOTIFY, and one that is
 * missing or unexpected voids the run.
 */
final class Generator implements AutoCloseable {
  private static final long REPEAT_NANOS = Duration.ofMillis(500).toNanos();
  private static final long SWEEP_NANOS = Duration.ofMillis(50).toNanos();
  private static final long PAUSE_NANOS = Duration.ofMillis(1).toNanos();
  private static final int SEND_BATCH = 64;

  /** A slow client's pause after each message. Linux adds its timer slack of another 50 µs. */
  private static final long GENTLE_PAUSE_NANOS = 50_000;

  /** More than that many requests can bring back, or the socket would fill up and drop some. */
  private static final int READ_BATCH = 16 * SEND_BATCH;

  private static final int REMEMBERED_NOTIFIES = 200_000;

  final Operations operations;

  private final DatagramChannel socket = DatagramChannel.open();
  private final Selector selector = Selector.open();
  private final ByteBuffer buffer = ByteBuffer.allocate(65_535);
  private final Map<String, SimulatedTarget> targets = new HashMap<>();
  private final Set<Operation> open = new LinkedHashSet<>();
  private final Set<String> notifiedOnce = new LinkedHashSet<>();
  private final InetSocketAddress server;
  private final Supplier<Duration> serverCpu;
  private final long timeoutNanos;
  private PhaseResult result = new PhaseResult();
  private boolean mayRefuse;
  private boolean allowsRepeats;
  private boolean expectsFailovers;
  private boolean countsErrors;
  private final Set<SimulatedTarget> hadError = new HashSet<>();

  /** An operation that takes longer than {@code timeout} is lost. */
  Generator(int serverPort, Supplier<Duration> serverCpu, Duration timeout) throws IOException {
    server = new InetSocketAddress(InetAddress.getLoopbackAddress(), serverPort);
    this.serverCpu = serverCpu;
    timeoutNanos = timeout.toNanos();
    socket.setOption(StandardSocketOptions.SO_RCVBUF, 8 << 20);
    socket.bind(new InetSocketAddress(server.getAddress(), 0)).configureBlocking(false);
    socket.register(selector, SelectionKey.OP_READ);
    operations = new Operations("127.0.0.1:" + socket.socket().getLocalPort());
  }

  void register(Population population) {
    population.targets.forEach(target -> targets.put(target.name, target));
  }

  /** Gives each Target a first fix, then all its watchers. */
  void populate(Population population) throws IOException {
    register(population);
    int size = population.targets.size();
    int watchers = population.targets.get(0).notified.length;
    run(
        population.until(t -> t.updates > 0),
        t -> operations.update(t, false),
        LoadProfile.until(size));
    run(
        population.until(target -> target.subscribed == watchers),
        operations::watch,
        LoadProfile.until((long) size * watchers));
  }

  /** Runs one phase, to the end of its last operation. */
  PhaseResult run(
      Population population, Function<SimulatedTarget, Operation> workload, LoadProfile profile)
      throws IOException {
    result = new PhaseResult();
    mayRefuse = profile.mayRefuse();
    Duration cpuBefore = serverCpu.get();
    long start = System.nanoTime();
    long swept = start;
    while (true) {
      long now = System.nanoTime();
      boolean offering = now - start < profile.time().toNanos() && wantsMore(profile);
      if (!offering && open.isEmpty()) {
        break;
      }
      long due =
          profile.rate() == 0 ? Long.MAX_VALUE : (long) ((now - start) * profile.rate() / 1e9);
      boolean busy = offering && offer(population, workload, profile, due);
      int received = receive(profile.gentle() ? 1 : READ_BATCH);
      if (profile.gentle() && received > 0) {
        LockSupport.parkNanos(GENTLE_PAUSE_NANOS);
      } else if (profile.queuesInServer()
          && received < READ_BATCH
          && (!busy || result.offered >= due)) {
        // To be woken for each datagram would take time from the server, on the cores we share.
        LockSupport.parkNanos(PAUSE_NANOS);
      } else if (received == 0 && !busy) {
        selector.select(key -> {}, 1);
      }
      if (now - swept > SWEEP_NANOS) {
        swept = now;
        sweep(now);
      }
    }
    result.wallNanos = System.nanoTime() - start;
    result.cpuNanos = serverCpu.get().minus(cpuBefore).toNanos();
    return result;
  }

  /** After a restart, a server may repeat NOTIFYs. Answers them until none has come for 2 s. */
  void drainRepeats() throws IOException {
    allowsRepeats = true;
    while (selector.select(key -> {}, 2_000) > 0) {
      receive(READ_BATCH);
    }
    allowsRepeats = false;
  }

  /** From now on a NOTIFY may be repeated at any time, and a shard may refuse with Retry-After. */
  void expectFailovers() {
    expectsFailovers = true;
    allowsRepeats = true;
  }

  /** From now on a peer's stray 500 is counted, and does not void the run. */
  void countErrors() {
    countsErrors = true;
  }

  private boolean offer(
      Population population,
      Function<SimulatedTarget, Operation> workload,
      LoadProfile profile,
      long due)
      throws IOException {
    int sent = 0;
    while (sent < SEND_BATCH
        && result.offered < due
        && wantsMore(profile)
        && (profile.gentle() ? messagesOwed() : open.size())
            < profile.windowAfter(result.refused, result.completed())) {
      SimulatedTarget target = population.nextIdle();
      if (target == null) {
        break;
      }
      begin(workload.apply(target));
      result.offered++;
      sent++;
    }
    return sent > 0;
  }

  private int messagesOwed() {
    return open.stream().mapToInt(each -> each.awaited.size() + (each.answered ? 0 : 1)).sum();
  }

  private void begin(Operation operation) throws IOException {
    operation.target.current = operation;
    open.add(operation);
    operation.sentAt = System.nanoTime();
    operation.repeatAt = operation.sentAt + REPEAT_NANOS;
    send(operation.request);
  }

  /** The refused fix may have been stored: then its tag is gone, and its NOTIFYs come only once. */
  private void publishAgain(Operation refused) throws IOException {
    end(refused);
    refused.target.entityTag = null;
    Operation again = operations.update(refused.target, false);
    again.awaited.clear();
    again.awaited.addAll(refused.awaited);
    begin(again);
  }

  private boolean wantsMore(LoadProfile profile) {
    return result.offered - result.refused - result.errors < profile.count();
  }

  /** Repeats requests as RFC 3261 17.1.2.2 does. */
  private void sweep(long now) throws IOException {
    for (Operation operation : open) {
      long age = now - operation.sentAt;
      if (age > timeoutNanos) {
        throw new VoidRunException(
            operation.answered
                ? "no NOTIFY came in " + operation.awaited
                : "no response came to " + operation.callId);
      }
      if (!operation.answered && now - operation.repeatAt > 0) {
        operation.repeatAt = now + Math.min(age + REPEAT_NANOS, 8 * REPEAT_NANOS);
        send(operation.request);
        result.repeats++;
      }
    }
  }

  /** How many came. Fewer than {@code limit} means that none is left. */
  private int receive(int limit) throws IOException {
    int count = 0;
    while (count < limit) {
      SocketAddress sender = socket.receive(buffer.clear());
      if (sender == null) {
        break;
      }
      count++;
      ReceivedMessage message =
          new ReceivedMessage(new String(buffer.array(), 0, buffer.position(), ISO_8859_1));
      String callId = message.callId();
      SimulatedTarget target = targets.get(callId.substring(0, Math.max(0, callId.indexOf('.'))));
      if (target == null) {
        throw new VoidRunException("a message in no call of ours: " + message.summary());
      }
      if (message.isResponse()) {
        answered(target, callId, message);
      } else {
        socket.send(ByteBuffer.wrap(message.ok().getBytes(ISO_8859_1)), sender);
        notified(target, callId, message);
      }
    }
    return count;
  }

  private void answered(SimulatedTarget target, String callId, ReceivedMessage response)
      throws IOException {
    Operation operation = target.current;
    if (operation == null
        || operation.answered
        || !operation.callId.equals(callId)
        || response.status() < 200) {
      return;
    }
    boolean refused =
        response.status() == 503
            || (expectsFailovers && response.text().contains("\nRetry-After:"));
    if (refused && expectsFailovers && response.text().contains("CSeq: 1 PUBLISH")) {
      publishAgain(operation);
    } else if (refused && mayRefuse && !operation.emergency) {
      result.refused++;
      end(operation);
    } else if (countsErrors && response.status() == 500) {
      // Nobody knows how much of the request was carried out, so NOTIFYs may follow.
      result.errors++;
      hadError.add(target);
      target.entityTag = null;
      end(operation);
    } else if (response.status() < 300) {
      operation.answered = true;
      operation.onSuccess.accept(response);
      completeIfDone(operation);
    } else {
      throw new VoidRunException(callId + " got " + response.summary());
    }
  }

  private void notified(SimulatedTarget target, String callId, ReceivedMessage notify) {
    if (!isNew(target, callId, notify.sequence())) {
      result.repeats++;
      return;
    }
    Operation operation = target.current;
    if ((expectsFailovers || hadError.contains(target))
        && operation != null
        && !notify.text().contains(">" + operation.position + "<")) {
      result.repeats++;
    } else if (operation == null || !operation.awaited.remove(callId)) {
      if (!allowsRepeats && !hadError.contains(target)) {
        throw new VoidRunException("a NOTIFY in " + callId + " that nothing called for");
      }
    } else if (!notify.text().contains(">" + operation.position + "<")) {
      throw new VoidRunException(
          "the NOTIFY in " + callId + " lacks the position " + operation.position);
    } else {
      result.notifies++;
      completeIfDone(operation);
    }
  }

  private boolean isNew(SimulatedTarget target, String callId, long sequence) {
    int kind = target.name.length() + 1;
    if (callId.charAt(kind) != 'w') {
      if (notifiedOnce.size() > REMEMBERED_NOTIFIES) {
        notifiedOnce.remove(notifiedOnce.iterator().next());
      }
      return notifiedOnce.add(callId);
    }
    int watcher = Integer.parseInt(callId, kind + 1, callId.length(), 10);
    // One above, since a dialog's first CSeq may be zero.
    boolean isNew = sequence + 1 > target.notified[watcher];
    target.notified[watcher] = Math.max(sequence + 1, target.notified[watcher]);
    return isNew;
  }

  private void completeIfDone(Operation operation) {
    if (operation.isComplete()) {
      result.completed(System.nanoTime() - operation.sentAt);
      end(operation);
    }
  }

  private void end(Operation operation) {
    open.remove(operation);
    operation.target.current = null;
  }

  private void send(byte[] message) throws IOException {
    socket.send(ByteBuffer.wrap(message), server);
  }

  @Override
  public void close() throws IOException {
    selector.close();
    socket.close();
  }
}
