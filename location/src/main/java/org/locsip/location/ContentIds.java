package org.locsip.location;

import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.xml.XmlNode;

/** Finds the MIME parts that a fix refers to by {@code cid:} URLs (RFC 2392). */
final class ContentIds {

  private static final String SCHEME = "cid:";

  private final Set<String> ids = new LinkedHashSet<>();

  private ContentIds() {}

  static Set<String> of(Fix fix) {
    ContentIds found = new ContentIds();
    Provenance provenance = fix.provenance();
    CivicAddress civic = fix.civic();
    if (civic != null) {
      civic.extensions().forEach(extension -> found.add(extension.value()));
    }
    found.add(fix.usageRules().externalRuleset());
    found.add(provenance.deviceId());
    provenance.providedBy().forEach(found::search);
    for (Provenance.Extension extension : provenance.extensions()) {
      if (extension.place() != Provenance.Place.DYNAMIC || fix.motion() != null) {
        found.search(extension.element());
      }
    }
    return Collections.unmodifiableSet(found.ids);
  }

  private void search(XmlNode.Element element) {
    element.attributes().forEach(attribute -> add(attribute.value()));
    add(element.text());
    element.children().forEach(this::search);
  }

  private void add(@Nullable String value) {
    String url = value == null ? "" : value.strip();
    if (!url.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
      return;
    }
    String id = PercentEncoding.decodeLeniently(url.substring(SCHEME.length()));
    if (id.startsWith("<") && id.endsWith(">")) {
      id = id.substring(1, id.length() - 1);
    }
    // The ID ends up in a header.
    if (!id.isEmpty() && id.chars().noneMatch(Character::isISOControl)) {
      ids.add(id);
    }
  }
}
