package org.locsip.enablers.diameter;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Optional;
import org.jdiameter.api.Avp;
import org.jdiameter.api.AvpDataException;
import org.jdiameter.api.AvpSet;

/**
 * The AVPs of a message or a group. Each that is added has the M flag. One that is read with the
 * wrong length counts as absent.
 */
public final class Avps {
  private static final long SECONDS_FROM_1900 = 2_208_988_800L;

  private final AvpSet set;

  Avps(AvpSet set) {
    this.set = set;
  }

  public Avps bytes(AvpCode code, byte[] value) {
    set.addAvp(code.number(), value, code.vendor(), true, false);
    return this;
  }

  public Avps text(AvpCode code, String value) {
    return bytes(code, value.getBytes(UTF_8));
  }

  /** An Integer32, Unsigned32 or Enumerated. */
  public Avps number(AvpCode code, long value) {
    return bytes(code, ByteBuffer.allocate(Integer.BYTES).putInt((int) value).array());
  }

  public Avps time(AvpCode code, Instant value) {
    return number(code, value.getEpochSecond() + SECONDS_FROM_1900);
  }

  /** Adds a group, and returns it to be filled. */
  public Avps group(AvpCode code) {
    return new Avps(set.addGroupedAvp(code.number(), code.vendor(), true, false));
  }

  public Optional<byte[]> findBytes(AvpCode code) {
    try {
      Avp avp = set.getAvp(code.number(), code.vendor());
      return avp == null ? Optional.empty() : Optional.of(avp.getRaw());
    } catch (AvpDataException e) {
      return Optional.empty();
    }
  }

  public Optional<String> findText(AvpCode code) {
    return findBytes(code).map(value -> new String(value, UTF_8));
  }

  /** A Time whose top bit is clear is after the overflow in 2036 (RFC 6733 4.3.1). */
  public Optional<Instant> findTime(AvpCode code) {
    return findUnsigned(code)
        .map(seconds -> seconds < 1L << 31 ? seconds + (1L << 32) : seconds)
        .map(seconds -> Instant.ofEpochSecond(seconds - SECONDS_FROM_1900));
  }

  public Optional<Long> findUnsigned(AvpCode code) {
    return findBytes(code)
        .filter(value -> value.length == Integer.BYTES)
        .map(value -> Integer.toUnsignedLong(ByteBuffer.wrap(value).getInt()));
  }

  public Optional<Avps> findGroup(AvpCode code) {
    try {
      Avp avp = set.getAvp(code.number(), code.vendor());
      return avp == null ? Optional.empty() : Optional.of(new Avps(avp.getGrouped()));
    } catch (AvpDataException e) {
      return Optional.empty();
    }
  }

  /** The Result-Code, or else the Experimental-Result-Code. */
  Optional<Long> findResult() {
    return findUnsigned(AvpCode.RESULT_CODE)
        .or(
            () ->
                findGroup(AvpCode.EXPERIMENTAL_RESULT)
                    .flatMap(group -> group.findUnsigned(AvpCode.EXPERIMENTAL_RESULT_CODE)));
  }
}
