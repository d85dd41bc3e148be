package org.locsip.enablers.gpm;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.locsip.enablers.http.MessageXml;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode.Element;

/**
 * Turns an answer (LOCSIP 5.9.3) into a loc-rules document of one rule, so that it is read and
 * applied by the same code as a Target's own rules.
 *
 * <p>LOCSIP names three elements, and says neither where they stand nor in what namespace. So they
 * are found anywhere: to overlook a restriction would show a watcher everything.
 */
final class OutputTemplate {
  private static final MessageXml COMMON = new MessageXml("urn:ietf:params:xml:ns:common-policy");
  private static final MessageXml GEO = new MessageXml("urn:ietf:params:xml:ns:geolocation-policy");
  private static final MessageXml PRESENCE = new MessageXml("urn:ietf:params:xml:ns:pres-rules");
  private static final Set<String> POLICY_NAMESPACES =
      Set.of(COMMON.namespace(), GEO.namespace(), "urn:ietf:params:xml:ns:basic-location-profiles");

  private final List<Element> results = new ArrayList<>();
  private final List<Element> conditions = new ArrayList<>();
  private final List<Element> transformations = new ArrayList<>();

  private OutputTemplate() {}

  static Element asRuleset(Element answer) throws InvalidDocumentException {
    OutputTemplate template = new OutputTemplate();
    template.collect(answer);
    return COMMON.of("ruleset", MessageXml.with(template.rule(), "id", "gpm"));
  }

  private Element rule() throws InvalidDocumentException {
    String decision = results.size() == 1 ? results.get(0).attribute("decision") : null;
    if (decision == null) {
      throw new InvalidDocumentException("it needs exactly one permissionsResult with a decision");
    }
    if (!decision.equals("GRANT")) {
      return COMMON.of("rule", handling("block"));
    }
    if (transformations.size() > 1) {
      throw new InvalidDocumentException("it has more than one transformations");
    }
    return COMMON.of(
        "rule",
        COMMON.of("conditions", conditions),
        handling("allow"),
        transformations.isEmpty()
            ? COMMON.of("transformations", GEO.of("provide-location"))
            : transformations.get(0));
  }

  private void collect(Element element) throws InvalidDocumentException {
    String name = element.name();
    if (name.equalsIgnoreCase("location-condition")) {
      conditions.add(renamed(element, GEO, "location-condition"));
    } else if (name.equalsIgnoreCase("transformations")) {
      transformations.add(renamed(element, COMMON, "transformations"));
    } else if (POLICY_NAMESPACES.contains(element.namespace()) || name.startsWith("provide-")) {
      throw new InvalidDocumentException(
          excerpt(name) + " stands outside location-condition and transformations");
    } else {
      if (name.equals("permissionsResult")) {
        results.add(element);
      }
      for (Element child : element.children()) {
        collect(child);
      }
    }
  }

  private static Element renamed(Element element, MessageXml namespace, String name) {
    return new Element(namespace.namespace(), name, List.of(), element.content());
  }

  private static Element handling(String value) {
    return COMMON.of("actions", PRESENCE.text("sub-handling", value));
  }
}
