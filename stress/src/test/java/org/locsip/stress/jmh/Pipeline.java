package org.locsip.stress.jmh;

import static org.locsip.stress.Documents.ALICE;

import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.stress.Core;
import org.locsip.stress.Documents;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** One PUBLISH to ten watchers, from its body to the stored bytes and the NOTIFYs' bodies. */
public class Pipeline extends HotPaths {
  static final int WATCHERS = 10;

  /** Each watcher's fence is entered once and left once. */
  static final int ROUND = 10 * WATCHERS;

  /** Fenced, one update in five crosses one watcher's fence. Unfiltered, all hear of each. */
  @Param({"fenced", "unfiltered"})
  String watchers;

  Core core;
  private final byte[][] track = new byte[ROUND][];
  private int next;
  private String tag;

  @Setup
  public void prepare() throws InvalidDocumentException {
    core = new Core();
    for (int i = 0; i < ROUND; i++) {
      double latitude = i % 10 < 5 ? fenceLatitude(i / 10) : 47.5;
      double longitude = (16_370_001 + 7 * i) / 1e6;
      track[i] = Documents.bytes(Documents.pidf(Documents.circle(latitude, longitude, 12)));
    }
    tag = core.publish(ALICE, null, track[ROUND - 1]);
    for (int i = 0; i < WATCHERS; i++) {
      String fence = Documents.fence(Documents.circle(fenceLatitude(i), 16.37, 220));
      core.subscribe(watchers.equals("fenced") ? Documents.filter(fence) : null);
    }
  }

  @Benchmark
  public String publish() throws InvalidDocumentException {
    tag = core.publish(ALICE, tag, track[next]);
    next = (next + 1) % ROUND;
    return tag;
  }

  private static double fenceLatitude(int watcher) {
    return (48_200_001 + 10_000 * watcher) / 1e6;
  }
}
