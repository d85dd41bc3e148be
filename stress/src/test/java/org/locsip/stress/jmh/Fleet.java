package org.locsip.stress.jmh;

import static org.locsip.stress.Documents.BOB;

import java.util.ArrayList;
import java.util.List;
import org.locsip.filters.CollectionId;
import org.locsip.filters.FenceCollection;
import org.locsip.location.geodesy.Region;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.stress.Core;
import org.locsip.stress.Documents;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/**
 * One PUBLISH of a fleet whose watcher names a collection, without SIP or a disk. The fences are
 * 200 m wide, on a grid of about 1 km. The vans are spread over all of it, and each enters or
 * leaves a fence with every fifth update.
 */
public class Fleet extends HotPaths {

  static final int VANS = 1_000;
  static final int ROUND = 10 * VANS;

  @Param({"100", "100000"})
  int fences;

  Core core;
  private final UserId[] vans = new UserId[VANS];
  private final String[] tags = new String[VANS];
  private final byte[][] track = new byte[ROUND][];
  private int next;

  @Setup
  public void prepare() throws InvalidDocumentException {
    core = new Core();
    List<FenceCollection.Fence> all = new ArrayList<>();
    for (int i = 0; i < fences; i++) {
      all.add(new FenceCollection.Fence("site" + i, Region.of(new Shape.Circle(site(i), 100)), 1));
    }
    core.fences.put(new CollectionId(BOB, "sites"), new FenceCollection(1, all));
    for (int i = 0; i < ROUND; i++) {
      Position site = site((int) (7919L * (i % VANS) % fences));
      int step = i / VANS;
      double latitude = site.latitude() + (step < 5 ? 0 : 0.004) + step / 1e5;
      track[i] = Documents.bytes(Documents.pidf(Documents.circle(latitude, site.longitude(), 12)));
    }
    for (int van = 0; van < VANS; van++) {
      vans[van] = new UserId("sip:van" + van + "@example.com");
      tags[van] = core.publish(vans[van], null, track[ROUND - VANS + van]);
      core.subscribe(
          vans[van],
          BOB,
          Documents.filter(
              "<trigger><x:fences xmlns:x='urn:locsip:extensions:1' name='sites'/></trigger>"));
    }
  }

  @Benchmark
  public String publish() throws InvalidDocumentException {
    int van = next % VANS;
    tags[van] = core.publish(vans[van], tags[van], track[next]);
    next = (next + 1) % ROUND;
    return tags[van];
  }

  private Position site(int number) {
    int side = (int) Math.ceil(Math.sqrt(fences));
    int row = number / side;
    return new Position(47 + row * 0.009, 14 + number % side * 0.013);
  }
}
