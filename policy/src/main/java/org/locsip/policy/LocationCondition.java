package org.locsip.policy;

import java.util.List;
import java.util.TreeMap;
import org.locsip.location.CivicAddress;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Region;
import org.locsip.location.memory.HeapBytes;

/** Holds while the Target is at any one of its places (RFC 6772 4). */
record LocationCondition(List<Place> places) {

  /** A {@code location} element. It is false for a fix that lacks its kind of location. */
  sealed interface Place {
    boolean contains(Fix fix);

    long heapBytes();

    /** The same in every process, as a prepared region and an unordered map are not. */
    String describe();
  }

  /** The whole of the fix's shape must lie in the region (4.1). */
  record Geodetic(Region region) implements Place {
    /** A share is a quotient of areas, so it may miss 1 by rounding. */
    private static final double ALL = 1 - 1e-9;

    @Override
    public boolean contains(Fix fix) {
      return fix.shape() != null && region.share(fix.shape()) >= ALL;
    }

    @Override
    public long heapBytes() {
      return HeapBytes.of(region);
    }

    @Override
    public String describe() {
      return region.shape().toString();
    }
  }

  /** Every element named must be the same in the fix's address, octet by octet (4.2). */
  record Civic(CivicAddress wanted) implements Place {
    @Override
    public long heapBytes() {
      return HeapBytes.of(wanted);
    }

    @Override
    public boolean contains(Fix fix) {
      CivicAddress address = fix.civic();
      return address != null
          && address.elements().entrySet().containsAll(wanted.elements().entrySet())
          && address.extensions().containsAll(wanted.extensions());
    }

    @Override
    public String describe() {
      return new TreeMap<>(wanted.elements()) + " " + wanted.extensions();
    }
  }

  boolean holdsFor(Fix fix) {
    return places.stream().anyMatch(place -> place.contains(fix));
  }
}
