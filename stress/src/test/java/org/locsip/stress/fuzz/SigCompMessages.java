package org.locsip.stress.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.sigcomp.CompressionException;
import org.locsip.sigcomp.Decompressed;
import org.locsip.sigcomp.SigCompEndpoint;
import org.locsip.sigcomp.SigCompStream;
import org.locsip.stress.Documents;

/**
 * The UDVM, behind a datagram and a stream. The samples are our compressor's messages, a NACK, and
 * three programs in {@code udvm.txt} that use every instruction but DECOMPRESSION-FAILURE.
 */
final class SigCompMessages {
  private static final byte[] TEXT = Documents.bytes(Subject.samples("pidf").get(0));
  private static final HexFormat HEX = HexFormat.of();

  /** Each trial's endpoint has accepted it, so that a message can name its state. */
  private final byte[] first;

  private final List<String> datagrams = new ArrayList<>(Subject.samples("udvm"));
  private final List<String> streams = new ArrayList<>();

  SigCompMessages() {
    SigCompEndpoint sender = new SigCompEndpoint();
    first = compress(sender);
    sender.accept("peer", (Decompressed.Message) sender.decompress(compress(receiver())));
    datagrams.add(HEX.formatHex(first));
    datagrams.add(HEX.formatHex(compress(sender)));
    datagrams.add(HEX.formatHex(((Decompressed.Failure) sender.decompress(new byte[0])).nack()));
    datagrams.forEach(hex -> streams.add(hex.replaceAll("\\G((?:..)*?)ff", "$1ff00") + "ffff"));
  }

  List<Subject> subjects() {
    return List.of(
        new Subject("udvm", datagrams, true, this::tryDatagram),
        new Subject("sigcomp-stream", streams, true, this::tryStream));
  }

  private void tryDatagram(byte[] input) throws InvalidDocumentException {
    SigCompEndpoint endpoint = receiver();
    use(endpoint, endpoint.decompress(input));
  }

  private void tryStream(byte[] input) throws InvalidDocumentException {
    SigCompEndpoint endpoint = receiver();
    SigCompStream stream = endpoint.newStream();
    for (ByteBuffer received = ByteBuffer.wrap(input); received.hasRemaining(); ) {
      use(endpoint, stream.decompress(received).orElse(null));
    }
  }

  /** Whatever state and feedback a message brings, the answer to it must be readable. */
  private static void use(SigCompEndpoint endpoint, Decompressed result)
      throws InvalidDocumentException {
    if (result instanceof Decompressed.Failure failure) {
      throw new InvalidDocumentException("the NACK says " + failure.reason());
    } else if (result instanceof Decompressed.Message message) {
      assertThat(message.bytes().length).isLessThanOrEqualTo(65_536);
      endpoint.accept("peer", message);
      assertThat(
              ((Decompressed.Message) new SigCompEndpoint().decompress(compress(endpoint))).bytes())
          .isEqualTo(TEXT);
    }
  }

  private SigCompEndpoint receiver() {
    SigCompEndpoint endpoint = new SigCompEndpoint();
    endpoint.accept("peer", (Decompressed.Message) endpoint.decompress(first));
    return endpoint;
  }

  private static byte[] compress(SigCompEndpoint endpoint) {
    try {
      return endpoint.compress("peer", TEXT);
    } catch (CompressionException e) {
      throw new AssertionError("it fits the smallest decompressor", e);
    }
  }
}
