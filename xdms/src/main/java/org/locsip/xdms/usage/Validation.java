package org.locsip.xdms.usage;

import static org.locsip.xdms.document.Conflict.Kind.CONSTRAINT_FAILURE;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.xml.SafeXml;
import org.locsip.policy.RulesReader;
import org.locsip.settings.Settings;
import org.locsip.xdms.document.Conflict;
import org.locsip.xdms.document.XmlDocument;
import org.locsip.xdms.store.DocumentStore;

/** Holds a document to its usage's structure and constraints (RFC 4825 8.2.5). */
public final class Validation {
  private final DocumentStore store;
  private final int maxDocuments;
  private final LocRulesValidator rules;
  private final RlsServicesValidator services;

  public Validation(Settings settings, DocumentStore store) {
    SafeXml xml = new SafeXml(settings.get(Settings.LIMIT_XML_DEPTH));
    this.store = store;
    this.maxDocuments = settings.get(Settings.LIMIT_USER_DOCUMENTS);
    this.rules =
        new LocRulesValidator(
            new RulesReader(xml, settings.users(), settings.get(Settings.LIMIT_VERTICES)));
    this.services =
        new RlsServicesValidator(
            store, settings.users(), settings.get(Settings.LIMIT_RLS_SERVICES));
  }

  /** The namespaces whose every element the server knows. */
  public static List<String> namespaces() {
    return Stream.concat(
            Arrays.stream(Usage.values()).map(Usage::namespace),
            LocRulesValidator.EXTENSIONS.stream())
        .toList();
  }

  /** Checks that there is room for a document that does not exist yet. */
  public void checkNew(DocumentId id) throws Conflict {
    checkNew(id, () -> store.directory(id.owner()).size());
  }

  /** The same, with the number of the owner's documents. It is not asked for rules. */
  public void checkNew(DocumentId id, IntSupplier owned) throws Conflict {
    if (id.name().length() > DocumentStore.MAX_NAME_LENGTH) {
      throw new Conflict(
          CONSTRAINT_FAILURE, "the name has over " + DocumentStore.MAX_NAME_LENGTH + " characters");
    }
    // However many lists a user has, there is always room for the rules that protect them.
    boolean isRules = id.auid().equals(Usage.LOC_RULES.auid());
    if (!isRules && owned.getAsInt() >= maxDocuments) {
      throw new Conflict(
          CONSTRAINT_FAILURE, "the user has reached the limit of " + maxDocuments + " documents");
    }
  }

  /** Returns the keys of the RLS services that the document defines. */
  public Set<String> check(DocumentId id, XmlDocument document) throws Conflict {
    switch (Usage.of(id.auid()).orElseThrow()) {
      case LOC_RULES -> rules.check(id.name(), document);
      case RESOURCE_LISTS -> ResourceListsValidator.check(document.root());
      case RLS_SERVICES -> {
        return services.check(id, document.root());
      }
      case CAPABILITIES, DIRECTORY -> throw new IllegalArgumentException(id + " is not stored");
    }
    return Set.of();
  }
}
