package org.locsip.enablers.gpm;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;
import static org.locsip.policy.RuleNamespaces.COMMON;
import static org.locsip.policy.RuleNamespaces.GEO;
import static org.locsip.policy.RuleNamespaces.PRESENCE;
import static org.locsip.policy.RuleNamespaces.PROFILES;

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
  private static final Set<String> POLICY_NAMESPACES = Set.of(COMMON, GEO, PROFILES);

  private final List<Element> results = new ArrayList<>();
  private final List<String> conditions = new ArrayList<>();
  private final List<String> transformations = new ArrayList<>();

  private OutputTemplate() {}

  static String asRuleset(Element answer) throws InvalidDocumentException {
    OutputTemplate template = new OutputTemplate();
    template.collect(answer);
    return "<ruleset xmlns='%s' xmlns:gp='%s' xmlns:pr='%s'><rule id='gpm'>%s</rule></ruleset>"
        .formatted(COMMON, GEO, PRESENCE, template.rule());
  }

  private String rule() throws InvalidDocumentException {
    String decision = results.size() == 1 ? results.get(0).attribute("decision") : null;
    if (decision == null) {
      throw new InvalidDocumentException("it needs exactly one permissionsResult with a decision");
    }
    if (!decision.equals("GRANT")) {
      return "<actions><pr:sub-handling>block</pr:sub-handling></actions>";
    }
    if (transformations.size() > 1) {
      throw new InvalidDocumentException("it has more than one transformations");
    }
    String everything = "<transformations><gp:provide-location/></transformations>";
    return "<conditions>%s</conditions><actions><pr:sub-handling>allow</pr:sub-handling></actions>%s"
        .formatted(
            String.join("", conditions),
            transformations.isEmpty() ? everything : transformations.get(0));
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

  private static String renamed(Element element, String namespace, String name) {
    return MessageXml.write(new Element(namespace, name, List.of(), element.content()));
  }
}
