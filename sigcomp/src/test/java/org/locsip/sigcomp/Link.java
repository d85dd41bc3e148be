package org.locsip.sigcomp;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;

/** One end of a conversation in a test. */
final class Link {
  final SigCompEndpoint endpoint;

  Link() {
    endpoint = new SigCompEndpoint();
  }

  Link(Parameters parameters) {
    endpoint = new SigCompEndpoint(parameters);
  }

  byte[] send(byte[] message) throws CompressionException {
    return endpoint.compress("peer", message);
  }

  /** Fails the test unless the datagram decompresses. */
  byte[] receive(byte[] datagram) {
    Decompressed result = endpoint.decompress(datagram);
    assertThat(result).isInstanceOf(Decompressed.Message.class);
    Decompressed.Message message = (Decompressed.Message) result;
    endpoint.accept("peer", message);
    return message.bytes();
  }

  /** Returns the datagram that carried it. */
  byte[] deliver(byte[] message, Link to) throws CompressionException {
    byte[] datagram = send(message);
    assertThat(to.receive(datagram)).isEqualTo(message);
    return datagram;
  }

  /** Plays a session as its terminal, and returns the datagrams of both directions. */
  List<byte[]> converse(List<Traffic.Step> steps, Link proxy) throws CompressionException {
    List<byte[]> datagrams = new ArrayList<>();
    for (Traffic.Step step : steps) {
      datagrams.add(
          step.fromTerminal() ? deliver(step.bytes(), proxy) : proxy.deliver(step.bytes(), this));
    }
    return datagrams;
  }

  /** Tells {@code other} these resources, as another implementation would. */
  static void announce(Parameters parameters, Link other) {
    other.receive(
        Programs.message(
            "END-MESSAGE 0, a, 0, 0, 0, 0, 0 / a: BYTES " + parameters.encode() + ", 2", ""));
  }
}
