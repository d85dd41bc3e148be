package org.locsip.sigcomp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SigCompEndpointTest {
  private static final List<Traffic.Step> SESSION = Traffic.session(150);
  private static final byte[] NOTIFY = SESSION.get(6).bytes();
  private static final byte[] OK = SESSION.get(7).bytes();

  private final Link terminal = new Link();
  private final Link proxy = new Link();

  @Test
  void plainSipIsToldApartByItsFirstByte() throws CompressionException {
    assertThat(SigCompEndpoint.isSigComp(terminal.send(OK)[0])).isTrue();
    assertThat(SigCompEndpoint.isSigComp(OK[0])).isFalse();
    assertThat(SigCompEndpoint.isSigComp((byte) 0xF7)).isFalse();
  }

  @Property(tries = 25, seed = "3320")
  void anyBytesComeBack(@ForAll byte[] first, @ForAll String text) throws CompressionException {
    Link sender = new Link();
    Link receiver = new Link();
    for (byte[] message :
        List.of(first, text.getBytes(UTF_8), NOTIFY, (text + "SIP/2.0" + text).getBytes(UTF_8))) {
      sender.deliver(message, receiver);
      receiver.deliver(message, sender);
    }
  }

  /** Each datagram is lost, or overtaken by the next, or arrives at once. None fails. */
  @Property(tries = 4, seed = "4077")
  void lossAndReorderingHarmNoOtherMessage(@ForAll long seed) throws CompressionException {
    Link[] ends = {new Link(), new Link()};
    byte[][][] late = new byte[2][][];
    Random random = new Random(seed);
    int plain = 0;
    int compressed = 0;
    for (Traffic.Step step : SESSION) {
      int from = step.fromTerminal() ? 0 : 1;
      byte[] datagram = ends[from].send(step.bytes());
      plain += step.bytes().length;
      compressed += datagram.length;
      byte[][] overtaken = late[from];
      int fate = random.nextInt(10);
      late[from] = fate == 0 ? new byte[][] {datagram, step.bytes()} : null;
      if (fate > 2) {
        assertThat(ends[1 - from].receive(datagram)).isEqualTo(step.bytes());
      }
      if (overtaken != null) {
        assertThat(ends[1 - from].receive(overtaken[0])).isEqualTo(overtaken[1]);
      }
    }
    assertThat(compressed).isLessThan(plain / 5);
  }

  @Test
  void aBurstWithoutAnswersStaysSmall() throws CompressionException {
    terminal.converse(SESSION.subList(0, 10), proxy);
    for (int i = 10; i < 90; i += 2) {
      assertThat(proxy.deliver(SESSION.get(i).bytes(), terminal).length).isLessThan(120);
    }
  }

  @Test
  void aPeerThatLostItsStateSaysSoAndTheRetransmissionGetsThrough() throws CompressionException {
    terminal.converse(SESSION.subList(0, 10), proxy);
    Link restarted = new Link();

    Decompressed.Failure failure =
        (Decompressed.Failure) restarted.endpoint.decompress(proxy.send(NOTIFY));
    assertThat(proxy.endpoint.decompress(failure.nack()))
        .isEqualTo(new Decompressed.Nack(FailureReason.STATE_NOT_FOUND, Optional.of("peer")));

    assertThat(restarted.converse(SESSION.subList(10, 20), proxy).get(8).length).isLessThan(120);
  }

  @Test
  void aPeerThatCannotRunOurBytecodeGetsTheRetransmissionUncompressed()
      throws CompressionException {
    Link tiny = new Link(new Parameters(16, 2048, 2048));

    Decompressed.Failure failure = (Decompressed.Failure) tiny.endpoint.decompress(proxy.send(OK));
    proxy.endpoint.decompress(failure.nack());

    assertThat(proxy.deliver(OK, tiny)).hasSize(OK.length + 13);
  }

  @Test
  void aNackNamesTheInstructionTheMessageAndTheDetails() {
    byte[] message = Programs.message("NOT 32 / a: JUMP a", "");

    Decompressed.Failure failure = (Decompressed.Failure) terminal.endpoint.decompress(message);

    HexFormat hex = HexFormat.of();
    assertThat(hex.formatHex(failure.nack()))
        .isEqualTo("f80001" + "02" + "16" + "0082" + hex.formatHex(Checksums.sha1(message)) + "10");
  }

  @Test
  void aNackForAnUnknownMessageChangesNothingAndNoNackIsAnswered() throws CompressionException {
    terminal.converse(SESSION.subList(0, 10), proxy);
    byte[] nack = ((Decompressed.Failure) terminal.endpoint.decompress(new byte[0])).nack();

    for (byte[] datagram : List.of(nack, Arrays.copyOf(nack, 5))) {
      assertThat(((Decompressed.Nack) proxy.endpoint.decompress(datagram)).compartmentId())
          .isEmpty();
    }
    assertThat(proxy.deliver(NOTIFY, terminal).length).isLessThan(120);
  }

  @Test
  void aMessageThatIsNotAcceptedLeavesNothingBehind() throws CompressionException {
    for (int i = 0; i < 3; i++) {
      byte[] datagram = proxy.send(NOTIFY);
      assertThat(terminal.endpoint.decompress(datagram)).isInstanceOf(Decompressed.Message.class);
      assertThat(datagram).containsSequence(Bytecode.LZ77);
      assertThat(terminal.deliver(OK, proxy)[0]).as("no feedback").isEqualTo((byte) 0xF8);
    }
  }

  @Test
  void closingACompartmentFreesItsStateInBothDirections() throws CompressionException {
    terminal.converse(SESSION.subList(0, 10), proxy);

    terminal.endpoint.closeCompartment("peer");

    assertThat(terminal.endpoint.decompress(proxy.send(NOTIFY)))
        .isInstanceOf(Decompressed.Failure.class);
    assertThat(terminal.send(OK)).containsSequence(Bytecode.LZ77);
  }

  @Test
  void theSBitFreesThePeersState() throws CompressionException {
    terminal.converse(SESSION.subList(0, 10), proxy);

    terminal.receive(Programs.message("END-MESSAGE a, 0, 0, 0, 0, 0, 0 / a: BYTES 2", ""));

    assertThat(terminal.endpoint.decompress(proxy.send(NOTIFY)))
        .isInstanceOf(Decompressed.Failure.class);
  }

  @Test
  void feedbackIsReturnedUntilItIsWithdrawn() throws CompressionException {
    terminal.receive(
        Programs.message("END-MESSAGE a, 0, 0, 0, 0, 0, 0 / a: BYTES 4, 0x82, 7, 9", ""));
    terminal.receive(Programs.message(Programs.END, ""));
    assertThat(terminal.send(OK)).startsWith(0xFC, 0x82, 7, 9);

    terminal.receive(Programs.message("END-MESSAGE 32, 0, 0, 0, 0, 0, 0", ""));
    assertThat(terminal.send(OK)).startsWith(0xF8);
  }

  @Test
  void onePeersTextIsNeverInAnothersMessage() throws CompressionException {
    terminal.converse(SESSION.subList(0, 10), proxy);

    assertThat(proxy.endpoint.compress("another", NOTIFY)).isEqualTo(new Link().send(NOTIFY));
  }

  @ParameterizedTest
  @CsvSource({
    "8192, 2048, 150",
    "8192, 4096, 120",
    "16384, 131072, 120",
    "8192, 0, 1100",
    "2048, 2048, 1100"
  })
  void aPeersAnnouncedResourcesAreNeverExceeded(int memory, int stateMemory, int laterNotifyBytes)
      throws CompressionException {
    Parameters offered = new Parameters(16, memory, stateMemory);
    Link small = new Link(offered);
    byte[] last = new byte[0];
    for (Traffic.Step step : SESSION.subList(0, 40)) {
      if (step.fromTerminal()) {
        small.deliver(step.bytes(), proxy);
        Link.announce(offered, proxy);
      } else {
        last = proxy.deliver(step.bytes(), small);
      }
    }
    assertThat(last.length).isLessThan(laterNotifyBytes);
  }

  @Test
  void aLongRepetitionStaysWithinThePeersCycles() throws CompressionException {
    assertThat(
            proxy.deliver("ab".repeat(32_768).getBytes(UTF_8), new Link(Parameters.SIP_MINIMUM))
                .length)
        .isLessThan(3000);
  }

  @Test
  void whatCannotShrinkGrowsByThirteenBytesUntilItNoLongerFits() throws CompressionException {
    byte[] noise = new byte[9000];
    new Random(1).nextBytes(noise);

    assertThat(proxy.deliver(Arrays.copyOf(noise, 2000), terminal)).hasSize(2013);
    assertThatThrownBy(() -> proxy.send(noise)).isInstanceOf(CompressionException.class);
    terminal.deliver(OK, proxy);
    proxy.deliver(noise, terminal);
    assertThatThrownBy(() -> proxy.send(new byte[65_537])).isInstanceOf(CompressionException.class);
  }
}
