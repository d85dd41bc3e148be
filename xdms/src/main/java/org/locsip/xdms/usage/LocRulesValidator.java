package org.locsip.xdms.usage;

import static org.locsip.xdms.document.Conflict.Kind.CONSTRAINT_FAILURE;
import static org.locsip.xdms.document.Conflict.Kind.SCHEMA_VALIDATION_ERROR;

import java.util.List;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.policy.ConstraintException;
import org.locsip.policy.RuleNamespaces;
import org.locsip.policy.RulesReader;
import org.locsip.xdms.document.Conflict;
import org.locsip.xdms.document.SourceElement;
import org.locsip.xdms.document.XmlDocument;

/** Location rules (LOCSIP C.1), judged by the same reader that will apply them. */
record LocRulesValidator(RulesReader reader) {
  private static final String NAME = "loc-rules";

  /**
   * The extensions of RFC 6772, whole. The reader passes over an unknown name, but in a namespace
   * that the server advertises it must be refused (RFC 4825 8.2.5).
   */
  static final List<String> EXTENSIONS = List.of(RuleNamespaces.PROFILES, RuleNamespaces.GEO);

  void check(String name, XmlDocument document) throws Conflict {
    // Rules under another name would be stored, and silently never applied.
    if (!name.equals(NAME)) {
      throw new Conflict(
          CONSTRAINT_FAILURE, "the document of location rules must be named " + NAME);
    }
    try {
      reader.validate(document.bytes());
    } catch (InvalidDocumentException e) {
      throw new Conflict(
          e instanceof ConstraintException ? CONSTRAINT_FAILURE : SCHEMA_VALIDATION_ERROR,
          String.valueOf(e.getMessage()));
    }
    checkNames(document.root());
  }

  private static void checkNames(SourceElement element) throws Conflict {
    String namespace = element.name().getNamespaceURI();
    // A misspelt schedule would be an unknown condition, and leave its watcher to wider rules.
    if ((EXTENSIONS.contains(namespace) || namespace.equals(RuleNamespaces.LOCSIP))
        && !RulesReader.defines(element.name())) {
      throw ElementType.invalid(element, "is not defined in " + namespace);
    }
    for (SourceElement child : element.children()) {
      checkNames(child);
    }
  }
}
