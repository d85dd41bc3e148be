package org.locsip.client;

import java.io.IOException;

/**
 * A terminal's ISIM or USIM, as far as IMS AKA needs it (RFC 3310). An implementation passes the
 * challenge to the card's AUTHENTICATE command. {@link MilenageSim} is one in software.
 *
 * <p>The keys CK and IK that the card also gives are for IPsec, which is the platform's.
 */
@FunctionalInterface
public interface Sim {
  /**
   * Checks the network's challenge, and answers it. It may take its time.
   *
   * @param rand the 16 bytes of RAND
   * @param autn the 16 bytes of AUTN, by which the network proves itself
   * @throws IOException if the card cannot be asked; the client tries again later
   */
  Result authenticate(byte[] rand, byte[] autn) throws IOException;

  /** What the card makes of a challenge. */
  sealed interface Result {}

  /**
   * The network is genuine, and the challenge fresh.
   *
   * @param res the response
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Accepted(byte[] res) implements Result {}

  /**
   * The network is genuine, but its sequence number is not fresh.
   *
   * @param auts the 14 bytes that tell it the card's number
   */
  @SuppressWarnings("ArrayRecordComponent")
  record OutOfSync(byte[] auts) implements Result {}

  /** The MAC is wrong: the network does not know the card's key. */
  record MacFailure() implements Result {}
}
