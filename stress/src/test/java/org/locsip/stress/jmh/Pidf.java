package org.locsip.stress.jmh;

import static org.locsip.stress.Documents.ALICE;
import static org.locsip.stress.Documents.NOW;

import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.pidf.PidfWriter;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.stress.Documents;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;

/** A phone's fix, which is a circle, from its bytes and back. */
public class Pidf extends HotPaths {
  private byte[] document;
  private Fix fix;

  @Setup
  public void prepare() throws InvalidDocumentException {
    document = Documents.bytes(Documents.pidf(Documents.circle(48.208174, 16.373819, 12)));
    fix = read();
  }

  @Benchmark
  public Fix read() throws InvalidDocumentException {
    return Documents.FIXES.read(document, NOW).orElseThrow();
  }

  @Benchmark
  public byte[] write() {
    return PidfWriter.write(ALICE.uri(), fix, LocationType.GEODETIC, NOW);
  }
}
