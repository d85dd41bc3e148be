package org.locsip.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.client.TestSubscriber.HEX;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MilenageTest {
  private static final byte[] RAND = HEX.parseHex("23553cbe9637a89d218ae64dae47bf35");
  private static final byte[] AUTN = HEX.parseHex("55f328b43577b9b94a9ffac354dfafb3");

  /** K, OPc, RAND, SQN and AMF; then f1, f1*, f2, f5 and f5*. From 3GPP TS 35.207. */
  @ParameterizedTest
  @CsvSource({
    "465b5ce8b199b49faa5f0a2ee238a6bc, cd63cb71954a9f4e48a5994e37a02baf, 23553cbe9637a89d218ae64dae47bf35, ff9bb4d0b607, b9b9,"
        + "4a9ffac354dfafb3 01cfaf9ec4e871e9 a54211d5e3ba50bf aa689c648370 451e8beca43b",
    "0396eb317b6d1c36f19c1c84cd6ffd16, 53c15671c60a4b731c55b4a441c0bde2, c00d603103dcee52c4478119494202e8, fd8eef40df7d, af17,"
        + "5df5b31807e258b0 a8c016e51ef4a343 d3a628ed988620f0 c47783995f72 30f1197061c1"
  })
  void itGivesThePublishedTestSets(
      String key, String opc, String rand, String sqn, String amf, String expected) {
    Milenage functions = new Milenage(HEX.parseHex(key), HEX.parseHex(opc), HEX.parseHex(rand));
    assertThat(
            String.join(
                " ",
                HEX.formatHex(functions.networkMac(HEX.parseHex(sqn), HEX.parseHex(amf))),
                HEX.formatHex(functions.resynchronizationMac(HEX.parseHex(sqn), HEX.parseHex(amf))),
                HEX.formatHex(functions.response()),
                HEX.formatHex(functions.anonymityKey()),
                HEX.formatHex(functions.resynchronizationKey())))
        .isEqualTo(expected);
  }

  @Test
  void aSimTakesAChallengeOnce() {
    MilenageSim sim = TestSubscriber.sim(0);
    assertThat(((Sim.Accepted) sim.authenticate(RAND, AUTN)).res())
        .isEqualTo(HEX.parseHex(TestSubscriber.RES));
    assertThat(sim.sequenceNumber()).isEqualTo(TestSubscriber.SQN);
    assertThat(((Sim.OutOfSync) sim.authenticate(RAND, AUTN)).auts())
        .isEqualTo(HEX.parseHex(TestSubscriber.AUTS));
  }

  @Test
  void anyWrongBitFailsTheMacAndLeavesTheSequenceNumber() {
    MilenageSim sim = TestSubscriber.sim(7);
    for (int bit = 0; bit < 8 * AUTN.length; bit++) {
      byte[] forged = AUTN.clone();
      forged[bit / 8] ^= (byte) (1 << bit % 8);
      assertThat(sim.authenticate(RAND, forged)).isInstanceOf(Sim.MacFailure.class);
    }
    assertThat(sim.sequenceNumber()).isEqualTo(7);
  }
}
