package org.locsip.client.transport;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.sigcomp.CompressionException;
import org.locsip.sigcomp.Decompressed;
import org.locsip.sigcomp.FailureReason;
import org.locsip.sigcomp.SigCompEndpoint;
import org.locsip.sigcomp.SigCompStream;

/**
 * SigComp between the client and its server (LOCSIP 5.1.6, RFC 3486, RFC 5049). That is its only
 * peer, so there is one compartment, which closes when the client turns to another server. Nobody
 * else's bytecode is run.
 */
final class Compression {
  private final StackConfig config;

  /** Null in a client that neither compresses nor offers to. */
  private final @Nullable SigCompEndpoint endpoint;

  private @Nullable InetSocketAddress server;

  /** The last server that has sent us SigComp. A connection's reader sets it too. */
  private volatile @Nullable InetSocketAddress speaker;

  Compression(StackConfig config) {
    this.config = config;
    endpoint = config.terminal() || config.server().compressed() ? new SigCompEndpoint() : null;
  }

  /** Before a request leaves. */
  void turnTo(Destination destination) {
    if (endpoint != null && server != null && !server.equals(destination.address())) {
      endpoint.closeCompartment(server.toString());
    }
    server = destination.address();
  }

  boolean isSpokenBy(Destination destination) {
    return destination.address().equals(speaker);
  }

  /** After a time-out, since another program may now have that address. */
  void doubt() {
    speaker = null;
  }

  /**
   * What asks for compressed responses. A connection is compressed from its start or never (RFC
   * 5049 5), while over UDP the offer costs nothing.
   */
  String viaParameters(Flow flow) {
    return isOffered(flow) ? ";comp=sigcomp;sigcomp-id=\"" + config.instance() + '"' : "";
  }

  /** What asks for compressed requests. */
  String contactParameters(Flow flow) {
    return isOffered(flow) ? ";comp=sigcomp;sigcomp-id=" + config.instance() : "";
  }

  private boolean isOffered(Flow flow) {
    return endpoint != null && (!flow.isReliable() || flow.destination().compressed());
  }

  /**
   * Compresses anew at each retransmission (RFC 5049 8), and only for a server known to take it.
   */
  void writeRequest(Flow datagrams, byte[] message) {
    Destination to = datagrams.destination();
    write(datagrams, message, to.compressed() || isSpokenBy(to));
  }

  /** A connection compresses by itself. */
  void write(Flow flow, byte[] message, boolean compress) {
    byte[] bytes = message;
    try {
      if (compress && endpoint != null && server != null && isServer(flow)) {
        bytes = endpoint.compress(server.toString(), message);
      }
    } catch (CompressionException tooLarge) {
      // Datagrams may be of either kind.
    }
    flow.write(bytes);
  }

  /** The SIP message in what has come, if there is one. */
  Optional<byte[]> read(Flow flow, byte[] bytes) {
    if (bytes.length == 0 || !SigCompEndpoint.isSigComp(bytes[0])) {
      return Optional.of(bytes);
    } else if (endpoint == null || server == null || !isServer(flow)) {
      return Optional.empty();
    }
    speaker = server;
    Decompressed result = endpoint.decompress(bytes);
    if (result instanceof Decompressed.Message message) {
      endpoint.accept(server.toString(), message);
      return Optional.of(message.bytes());
    } else if (result instanceof Decompressed.Failure failure) {
      flow.write(failure.nack());
    }
    // After a NACK in either direction, SIP's retransmission repairs the loss.
    return Optional.empty();
  }

  /** A P-CSCF may send its requests from another port than that at which it takes ours. */
  private boolean isServer(Flow flow) {
    return !flow.isReliable()
        && server != null
        && server.getAddress().equals(flow.destination().address().getAddress());
  }

  /** For a new connection of ours. */
  Connection.Framing framing(Destination to) {
    return endpoint != null && to.compressed()
        ? new Records(endpoint, to.address())
        : new StreamFraming();
  }

  /** The record marking of RFC 3320 4.2.2. */
  private final class Records implements Connection.Framing {
    private final SigCompEndpoint owner;
    private final SigCompStream stream;
    private final InetSocketAddress peer;
    private final ByteBuffer unread = ByteBuffer.allocate(8_192).limit(0);

    Records(SigCompEndpoint owner, InetSocketAddress peer) {
      this.owner = owner;
      this.peer = peer;
      stream = owner.newStream();
    }

    @Override
    public Optional<byte[]> frame(byte[] message) {
      try {
        return Optional.of(stream.compress(peer.toString(), message));
      } catch (CompressionException tooLarge) {
        return Optional.empty();
      }
    }

    @Override
    public byte[] next(InputStream in, Consumer<byte[]> reply) throws IOException {
      while (true) {
        Decompressed result = stream.decompress(unread).orElse(null);
        if (result == null) {
          int count = in.read(unread.array());
          if (count < 0) {
            throw new EOFException();
          }
          unread.position(0).limit(count);
          continue;
        }
        speaker = peer;
        if (result instanceof Decompressed.Message message) {
          owner.accept(peer.toString(), message);
          return message.bytes();
        } else if (result instanceof Decompressed.Failure failure
            && failure.reason() != FailureReason.FRAMING_ERROR) {
          reply.accept(failure.nack());
        } else {
          // RFC 4077 2.3.2: nothing retransmits here, so a message that is lost ends the
          // connection.
          throw new ProtocolException("SigComp has lost a message");
        }
      }
    }
  }
}
