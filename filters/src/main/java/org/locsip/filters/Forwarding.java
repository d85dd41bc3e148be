package org.locsip.filters;

import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;

/**
 * A subscription's filters as documents for back-end subscriptions. A member's server gets the one
 * filter that is for that member, and learns nothing of the others (RFC 4660 4.1).
 */
public record Forwarding(InstalledFilters<Document> installed) {

  public static final Forwarding NONE = new Forwarding(new InstalledFilters<>(List.of()));

  /** The body of a SUBSCRIBE. Its filter always has the same id, so it replaces the one before. */
  @SuppressWarnings("ArrayRecordComponent") // It is copied, and compared by content.
  public record Document(String contentType, byte[] content) {
    public Document {
      content = content.clone();
    }

    @Override
    public byte[] content() {
      return content.clone();
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Document document
          && contentType.equals(document.contentType)
          && Arrays.equals(content, document.content);
    }

    @Override
    public int hashCode() {
      return Arrays.hashCode(content);
    }
  }

  /**
   * The filters after a SUBSCRIBE with this document, which {@link FilterReader} and {@link
   * FilterSet#updatedBy} have accepted.
   *
   * @throws InvalidDocumentException if the documents to forward are over their limit
   */
  public Forwarding updatedBy(byte[] document, Map<URI, byte[]> fetchedRegions, SafeXml xml)
      throws InvalidDocumentException {
    InstalledFilters<Document> updated =
        installed.updatedBy(new FilterSplitter(xml, fetchedRegions).split(document));
    FilterSplitter.checkSize(
        updated.entries().stream().mapToLong(entry -> entry.filter().content.length).sum());
    return new Forwarding(updated);
  }

  /** The filter that {@link FilterSet#filterFor(UserId, UserId)} applies; null if there is none. */
  public @Nullable Document documentFor(UserId target, UserId subscribed) {
    return installed.closest(target, subscribed);
  }
}
