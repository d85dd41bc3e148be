package org.locsip.client.transport;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;

/** One Binding request of STUN (RFC 5389), which is all that a keep-alive needs (RFC 5626 8). */
final class Stun {
  private static final int HEADER_BYTES = 20;
  private static final int COOKIE = 0x2112A442;
  private static final short BINDING_REQUEST = 0x0001;
  private static final short BINDING_SUCCESS = 0x0101;
  private static final short XOR_MAPPED_ADDRESS = 0x0020;
  private static final SecureRandom RANDOM = new SecureRandom();

  private final byte[] request;

  Stun() {
    byte[] id = new byte[12];
    RANDOM.nextBytes(id);
    request =
        ByteBuffer.allocate(HEADER_BYTES)
            .putShort(BINDING_REQUEST)
            .putShort((short) 0)
            .putInt(COOKIE)
            .put(id)
            .array();
  }

  /** No SIP or SigComp message starts with 0 or 1. */
  static boolean isStun(byte[] datagram) {
    return datagram.length >= HEADER_BYTES && (datagram[0] & 0xFE) == 0;
  }

  byte[] request() {
    return request.clone();
  }

  boolean isAnsweredBy(byte[] response) {
    return response[0] == 1 && Arrays.equals(request, 4, HEADER_BYTES, response, 4, HEADER_BYTES);
  }

  /** Our port and address as the server sees them, in hexadecimal. Empty for an error. */
  Optional<String> mappedAddress(byte[] response) {
    ByteBuffer fields = ByteBuffer.wrap(response);
    int at = HEADER_BYTES;
    while (fields.getShort(0) == BINDING_SUCCESS && at + 4 <= response.length) {
      int length = Short.toUnsignedInt(fields.getShort(at + 2));
      if (fields.getShort(at) == XOR_MAPPED_ADDRESS
          && (length == 8 || length == 20)
          && at + 4 + length <= response.length) {
        // The address is masked with the cookie and the request's id, and the port with a constant.
        byte[] mapped = Arrays.copyOfRange(response, at + 6, at + 4 + length);
        for (int i = 2; i < mapped.length; i++) {
          mapped[i] ^= request[i + 2];
        }
        return Optional.of(HexFormat.of().formatHex(mapped));
      }
      at += 4 + (length + 3) / 4 * 4;
    }
    return Optional.empty();
  }
}
