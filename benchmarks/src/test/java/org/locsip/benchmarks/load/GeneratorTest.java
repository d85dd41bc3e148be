package org.locsip.benchmarks.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The generator against a relay for one Target, whose NOTIFYs a test can spoil. */
class GeneratorTest {
  private final Population population = Population.of("van", 1, 2, FenceLayout.NONE);
  private final List<String> dialogs = new CopyOnWriteArrayList<>();
  private final Set<String> served = new HashSet<>();
  private volatile UnaryOperator<List<String>> fault = notifies -> notifies;
  private DatagramSocket server;
  private Generator generator;
  private String location;
  private int sequence;
  private volatile int failures;

  @BeforeEach
  void start() throws IOException {
    server = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    new Thread(this::serve).start();
    generator = new Generator(server.getLocalPort(), () -> Duration.ZERO, Duration.ofSeconds(4));
    generator.populate(population);
  }

  @AfterEach
  void stop() throws IOException {
    generator.close();
    server.close();
  }

  @Test
  void everyNotifyIsCountedOnce() throws IOException {
    fault = notifies -> List.of(notifies.get(0), notifies.get(0), notifies.get(1));
    PhaseResult result = relay();
    assertThat(result.completed()).isEqualTo(5);
    assertThat(result.notifies).isEqualTo(10);
    assertThat(result.repeats).isGreaterThanOrEqualTo(5);
  }

  @Test
  void aLostNotifyVoidsTheRun() {
    fault = notifies -> notifies.subList(0, 1);
    assertThatThrownBy(this::relay).hasMessage("no NOTIFY came in [van0.w1]");
  }

  @Test
  void aStalePositionVoidsTheRun() {
    fault = notifies -> notifies.stream().map(text -> text.replace(">20.", ">21.")).toList();
    assertThatThrownBy(this::relay).hasMessageContaining("lacks the position");
  }

  @Test
  void aNotifyThatNothingCalledForVoidsTheRun() {
    fault = notifies -> List.of(notifies.get(0), notify(dialogs.get(0)), notifies.get(1));
    assertThatThrownBy(this::relay).hasMessageContaining("that nothing called for");
  }

  @Test
  void aPeersStray500IsCountedAndTheRunGoesOn() throws IOException {
    failures = 1;
    assertThatThrownBy(this::relay).hasMessageContaining("500");
    generator.close();
    dialogs.clear();
    Population others = Population.of("car", 1, 2, FenceLayout.NONE);
    generator = new Generator(server.getLocalPort(), () -> Duration.ZERO, Duration.ofSeconds(4));
    generator.populate(others);
    generator.countErrors();
    failures = 1;
    LoadProfile gentle = LoadProfile.gentle(Duration.ofMinutes(1), 5, false);
    PhaseResult result = generator.run(others, Workload.RELAY.of(generator), gentle);
    assertThat(result.errors).isEqualTo(1);
    assertThat(result.completed()).isEqualTo(5);
  }

  @Test
  void oneUpdateInFiveCrossesAFenceAndEachFenceHasItsTurn() {
    SimulatedTarget van = new SimulatedTarget("van", 3, 10, FenceLayout.CIRCLES);
    assertThat(van.latitude(1)).isEqualTo(FenceLayout.CIRCLES.outside());
    List<Integer> crossed =
        IntStream.rangeClosed(2, 101).map(van::crossedBy).filter(w -> w >= 0).boxed().toList();
    assertThat(crossed).hasSize(20).startsWith(0, 0, 1, 1).endsWith(9, 9);
  }

  private PhaseResult relay() throws IOException {
    return generator.run(population, Workload.RELAY.of(generator), LoadProfile.until(5));
  }

  private void serve() {
    DatagramPacket packet = new DatagramPacket(new byte[4_000], 4_000);
    try {
      while (true) {
        server.receive(packet);
        for (String text :
            answers(
                new ReceivedMessage(
                    new String(packet.getData(), 0, packet.getLength(), ISO_8859_1)))) {
          byte[] bytes = text.getBytes(ISO_8859_1);
          server.send(new DatagramPacket(bytes, bytes.length, packet.getSocketAddress()));
        }
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private List<String> answers(ReceivedMessage message) {
    if (message.isResponse() || !served.add(message.text())) {
      return List.of();
    }
    if (message.text().startsWith("SUBSCRIBE")) {
      dialogs.add(message.callId());
      return List.of(message.ok(), notify(message.callId()));
    }
    if (failures > 0) {
      failures--;
      return List.of(message.ok().replace("200 OK", "500 Server Internal Error"));
    }
    location = message.text().substring(message.text().indexOf("<?xml"));
    List<String> answers = new ArrayList<>(List.of(message.ok()));
    answers.addAll(fault.apply(dialogs.stream().map(this::notify).toList()));
    return answers;
  }

  private String notify(String callId) {
    return "NOTIFY sip:w SIP/2.0\r\nVia: v\r\nFrom: f\r\nTo: t\r\n"
        + ("Call-ID: " + callId + "\r\nCSeq: " + sequence++ + " NOTIFY\r\n\r\n" + location);
  }
}
