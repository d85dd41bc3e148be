package org.locsip.sigcomp;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** Prints the sizes that docs/sigcomp.md gives. */
class CompressionRatioTest {
  @Test
  void aSessionShrinksToAFifthAndALaterNotifyToATenth() throws CompressionException {
    SigCompEndpoint terminal = new SigCompEndpoint();
    SigCompEndpoint proxy = new SigCompEndpoint();
    int plain = 0;
    int compressed = 0;
    for (Traffic.Step step : Traffic.session(20)) {
      SigCompEndpoint receiver = step.fromTerminal() ? proxy : terminal;
      byte[] datagram = (step.fromTerminal() ? terminal : proxy).compress("peer", step.bytes());
      Decompressed.Message message = (Decompressed.Message) receiver.decompress(datagram);
      receiver.accept("peer", message);
      System.out.printf("%-32s %5d %5d%n", step.name(), step.bytes().length, datagram.length);

      assertThat(message.bytes()).isEqualTo(step.bytes());
      if (step.name().matches("NOTIFY \\d\\d")) {
        assertThat(datagram.length).isLessThan(step.bytes().length / 10);
      }
      plain += step.bytes().length;
      compressed += datagram.length;
    }
    System.out.printf("%-32s %5d %5d%n", "all", plain, compressed);
    assertThat(compressed).isLessThan(plain / 5);
  }
}
