package org.locsip.notifier.rls;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Uncertainty;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.backend.ReceivedNotify;
import org.locsip.notifier.model.GrantChange;
import org.locsip.notifier.model.Part;

/**
 * What another server's NOTIFYs show of the grant that its Target gives the watcher. A server like
 * this one says by its grant tag when that changes. With any other, a document that shows clearly
 * less than the one before may come from a narrower grant, or only from a poorer fix.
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
  private boolean hasWidened;

  /** Of the last document without a tag. Null if that cannot be read, as when it is encrypted. */
  private @Nullable Detail detail = Detail.NONE;

  RemoteGrant(SafeXml xml) {
    this.xml = xml;
  }

  @Nullable String tag() {
    return tag;
  }

  /** Takes an event that was stored with that tag. It may have come under an earlier grant. */
  void restore(List<Part> document, @Nullable String storedTag) {
    changeWith(document, storedTag);
    hasWidened = true;
  }

  /** Takes the next NOTIFY. One that is pending says that the watcher is no longer admitted. */
  GrantChange changeWith(ReceivedNotify notify) {
    if (!notify.hasDocument()) {
      return notify.state().equals("pending") ? GrantChange.NARROWED : GrantChange.NONE;
    }
    GrantChange change = changeWith(notify.body(), notify.grantTag());
    // What came before the grant widened may be covered again.
    boolean isUnsure = hasWidened && change == GrantChange.NARROWED;
    hasWidened = change == GrantChange.WIDENED || (hasWidened && change == GrantChange.NONE);
    return isUnsure ? GrantChange.UNKNOWN : change;
  }

  private GrantChange changeWith(List<Part> document, @Nullable String nextTag) {
    String tagBefore = tag;
    Detail before = detail;
    tag = nextTag;
    detail = nextTag == null ? read(document) : null;
    if (tagBefore != null || nextTag != null) {
      return Detail.NONE.equals(before)
          ? GrantChange.NONE
          : GrantChange.between(tagBefore, nextTag);
    }
    boolean showsLess =
        detail != null && (before == null ? detail.equals(Detail.NONE) : detail.isLessThan(before));
    return showsLess ? GrantChange.UNKNOWN : GrantChange.NONE;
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
