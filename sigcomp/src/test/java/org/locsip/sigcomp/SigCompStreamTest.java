package org.locsip.sigcomp;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SigCompStreamTest {
  private final SigCompEndpoint endpoint = new SigCompEndpoint();
  private final SigCompStream stream = endpoint.newStream();

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 100_000})
  void messagesArriveHoweverTheStreamIsCut(int pieceLength) throws CompressionException {
    byte[] escapes = new byte[300];
    Arrays.fill(escapes, (byte) 0xFF);
    List<byte[]> messages =
        Stream.concat(Stream.of(escapes), Traffic.session(2).stream().map(Traffic.Step::bytes))
            .toList();
    SigCompStream sender = new SigCompEndpoint().newStream();
    ByteArrayOutputStream wire = new ByteArrayOutputStream();
    for (byte[] message : messages) {
      wire.writeBytes(sender.compress("peer", message));
    }

    List<byte[]> received = new ArrayList<>();
    for (int at = 0; at < wire.size(); at += pieceLength) {
      ByteBuffer piece =
          ByteBuffer.wrap(wire.toByteArray(), at, Math.min(pieceLength, wire.size() - at));
      while (piece.hasRemaining()) {
        stream
            .decompress(piece)
            .ifPresent(result -> received.add(((Decompressed.Message) result).bytes()));
      }
    }
    assertThat(received).containsExactlyElementsOf(messages);
  }

  @Test
  void aNackIsFramedAndFindsItsCompartment() throws CompressionException {
    SigCompStream tiny = new SigCompEndpoint(new Parameters(16, 2048, 2048)).newStream();
    byte[] sent = stream.compress("peer", Traffic.session(0).get(0).bytes());

    Decompressed.Failure failure =
        (Decompressed.Failure) tiny.decompress(ByteBuffer.wrap(sent)).orElseThrow();

    assertThat(stream.decompress(ByteBuffer.wrap(failure.nack())))
        .contains(new Decompressed.Nack(FailureReason.SEGFAULT, Optional.of("peer")));
  }

  @Test
  void aReservedEscapeEndsTheStream() throws CompressionException {
    assertFramingError(new byte[] {(byte) 0xF8, (byte) 0xFF, (byte) 0x80});

    assertThat(stream.decompress(ByteBuffer.wrap(stream.compress("peer", new byte[1])))).isEmpty();
  }

  @Test
  void aMessageWithoutEndIsNotBufferedForEver() {
    assertFramingError(new byte[65_537]);
  }

  private void assertFramingError(byte[] bytes) {
    Decompressed.Failure failure =
        (Decompressed.Failure) stream.decompress(ByteBuffer.wrap(bytes)).orElseThrow();
    assertThat(HexFormat.of().formatHex(failure.nack()))
        .isEqualTo("f80001" + "19" + "00".repeat(23) + "ffff");
  }
}
