package org.locsip.client;

import static org.locsip.client.Milenage.BLOCK_BYTES;
import static org.locsip.client.Milenage.SQN_BYTES;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;

/**
 * A SIM in software, for a test network whose HSS uses MILENAGE. It takes a challenge only if its
 * sequence number is above every one before.
 */
public final class MilenageSim implements Sim {
  private final byte[] key;
  private final byte[] opc;
  private long sequenceNumber;

  /**
   * Makes the SIM of a subscriber.
   *
   * @param key the 16 bytes of K
   * @param opc the 16 bytes of OPc
   * @param sequenceNumber the {@link #sequenceNumber} of the last run. With 0, a challenge that was
   *     recorded in an earlier run is taken again
   */
  public MilenageSim(byte[] key, byte[] opc, long sequenceNumber) {
    if (key.length != BLOCK_BYTES || opc.length != BLOCK_BYTES) {
      throw new IllegalArgumentException("K and OPc have 16 bytes each");
    } else if (sequenceNumber >>> (8 * SQN_BYTES) != 0) {
      throw new IllegalArgumentException("a sequence number has 48 bits");
    }
    this.key = key.clone();
    this.opc = opc.clone();
    this.sequenceNumber = sequenceNumber;
  }

  /** Returns the highest sequence number that it has taken. */
  public synchronized long sequenceNumber() {
    return sequenceNumber;
  }

  @Override
  public synchronized Result authenticate(byte[] rand, byte[] autn) {
    if (rand.length != BLOCK_BYTES || autn.length != BLOCK_BYTES) {
      throw new IllegalArgumentException("RAND and AUTN have 16 bytes each");
    }
    // 3GPP TS 33.102 6.3.3. AUTN is SQN xor AK, AMF and the MAC.
    Milenage functions = new Milenage(key, opc, rand);
    byte[] sqn = Milenage.xor(functions.anonymityKey(), autn);
    byte[] mac = functions.networkMac(sqn, Arrays.copyOfRange(autn, SQN_BYTES, 8));
    if (!MessageDigest.isEqual(mac, Arrays.copyOfRange(autn, 8, BLOCK_BYTES))) {
      return new MacFailure();
    }
    long offered = new BigInteger(1, sqn).longValue();
    if (offered <= sequenceNumber) {
      return new OutOfSync(auts(functions));
    }
    sequenceNumber = offered;
    return new Accepted(functions.response());
  }

  /** Our own number under a mask, and its MAC with an AMF of zero. */
  private byte[] auts(Milenage functions) {
    byte[] sqn = Arrays.copyOfRange(ByteBuffer.allocate(8).putLong(sequenceNumber).array(), 2, 8);
    return ByteBuffer.allocate(SQN_BYTES + 8)
        .put(Milenage.xor(sqn, functions.resynchronizationKey()))
        .put(functions.resynchronizationMac(sqn, new byte[2]))
        .array();
  }
}
