package org.locsip.enablers.bsf;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.time.Instant;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.locsip.enablers.diameter.TestPeer;
import org.locsip.enablers.diameter.Wire;

/** A BSF on loopback, which knows the B-TIDs that the test gives it. */
public final class TestBsf implements AutoCloseable {
  private final Map<String, byte[]> answers = new ConcurrentHashMap<>();
  private final TestPeer peer;

  public TestBsf() {
    this(new TestPeer());
  }

  public TestBsf(TestPeer peer) {
    this.peer = peer.answer(this::answer);
  }

  public TestPeer peer() {
    return peer;
  }

  public void know(String btid, byte[] ksNaf, Instant expires, String impi, String... identities) {
    String settings =
        """
        <guss xmlns="urn:3gpp:gba:GBAGUSSSchema-R9:2010-02" id="1">
          <ussList><uss id="0" type="0"><uids>%s</uids><flags/></uss></ussList>
        </guss>"""
            .formatted(
                Arrays.stream(identities).map(uri -> "<uid>" + uri + "</uid>").collect(joining()));
    answers.put(
        btid,
        Wire.join(
            Wire.result(2001),
            Wire.avp(1, impi.getBytes(UTF_8)),
            Wire.tgpp(405, ksNaf),
            Wire.tgpp(404, Wire.int32(expires.getEpochSecond() + 2_208_988_800L)),
            Wire.tgpp(400, settings.getBytes(UTF_8))));
  }

  public void forbid(String btid) {
    answers.put(btid, Wire.experimentalResult(5402));
  }

  public byte[] answer(Wire request) {
    return request.answer(answers.getOrDefault(request.text(401), Wire.experimentalResult(5403)));
  }

  @Override
  public void close() {
    peer.close();
  }
}
