package org.locsip.notifier.rls;

import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Uncertainty;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.backend.ReceivedNotify;
import org.locsip.notifier.model.Part;

/**
 * What another server's NOTIFYs show of the grant that its Target gives the watcher. A server like
 * this one says by its grant tag when that changes. With any other, a document that shows clearly
 * less than the one before is taken for a narrower grant, though it may only be a poorer fix.
 */
final class RemoteGrant {

  /** Below this, a larger uncertainty is the ordinary scatter of fixes. */
  private static final double LEAST_OBSCURING_METRES = 100;

  /** How much a document shows. Without coordinates, the uncertainty is infinite. */
  private record Detail(double uncertaintyMetres, int civicElements) {

    static final Detail NONE = new Detail(Double.POSITIVE_INFINITY, 0);

    static Detail of(Fix fix) {
      return new Detail(
          fix.shape() == null
              ? NONE.uncertaintyMetres
              : Uncertainty.horizontal(fix.shape()).orElse(0),
          fix.civic() == null ? 0 : fix.civic().elements().size());
    }

    boolean isLessThan(Detail earlier) {
      return civicElements < earlier.civicElements
          || (uncertaintyMetres >= LEAST_OBSCURING_METRES
              && uncertaintyMetres > 1.5 * earlier.uncertaintyMetres);
    }
  }

  private final SafeXml xml;
  private @Nullable String tag;

  /** Of the last document without a tag. Null if that cannot be read, as when it is encrypted. */
  private @Nullable Detail detail = Detail.NONE;

  RemoteGrant(SafeXml xml) {
    this.xml = xml;
  }

  @Nullable String tag() {
    return tag;
  }

  /** Takes the next document, and returns whether those before it may no longer be granted. */
  boolean narrowsWith(List<Part> document, @Nullable String nextTag) {
    String tagBefore = tag;
    Detail before = detail;
    tag = nextTag;
    detail = nextTag == null ? read(document) : null;
    if (tagBefore != null || nextTag != null) {
      // A tag that appears or vanishes proves nothing, so it counts as a change.
      return !Objects.equals(tagBefore, nextTag) && !Detail.NONE.equals(before);
    }
    return detail != null
        && (before == null ? detail.equals(Detail.NONE) : detail.isLessThan(before));
  }

  /** The same for a NOTIFY. One that is pending says that the watcher is no longer admitted. */
  boolean narrowsWith(ReceivedNotify notify) {
    return notify.hasDocument()
        ? narrowsWith(notify.body(), notify.grantTag())
        : notify.state().equals("pending");
  }

  private @Nullable Detail read(List<Part> document) {
    try {
      return new PidfReader(xml)
          .read(document.get(0).content(), Instant.EPOCH)
          .map(Detail::of)
          .orElse(Detail.NONE);
    } catch (InvalidDocumentException e) {
      return null;
    }
  }
}
