package org.locsip.policy;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import javax.xml.namespace.QName;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.MalformedXmlException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode.Element;

/**
 * Reads loc-rules documents (LOCSIP Appendix C). Thread-safe.
 *
 * @param maxVertices the most that a polygon in a location condition may have
 */
public record RulesReader(SafeXml xml, Users users, int maxVertices) {

  /** An {@code xs:ID}. */
  private static final Pattern ID = Pattern.compile("[\\p{L}_][\\p{L}\\p{M}\\p{N}._\\u00b7-]*+");

  /**
   * Reads rules. A flaw that {@link #validate} refuses is read as the narrower grant where there is
   * one: {@code confirm} blocks, and a misspelt civic level shows nothing.
   */
  public Rules read(byte[] document) throws InvalidDocumentException {
    return compile(new RulesGrammar(xml.open(document)), Strictness.TOLERANT);
  }

  /**
   * Like {@link #read}, for what an XDMS has answered: a {@code ruleset} that cannot be understood
   * gives {@link Rules#unreadable}, since its owner may have meant to block somebody.
   *
   * @throws InvalidDocumentException only if this is not XML, or not a {@code ruleset} at all
   */
  public Rules readStored(byte[] document) throws InvalidDocumentException {
    RulesGrammar ruleset = new RulesGrammar(xml.open(document));
    try {
      return compile(ruleset, Strictness.TOLERANT);
    } catch (MalformedXmlException e) {
      throw e;
    } catch (InvalidDocumentException e) {
      return Rules.unreadable(String.valueOf(e.getMessage()));
    }
  }

  /**
   * Checks a document before it is stored.
   *
   * @throws MalformedXmlException if it is not XML
   * @throws ConstraintException if it breaks a constraint beyond its schema
   * @throws InvalidDocumentException if it breaks its schema
   */
  public void validate(byte[] document) throws InvalidDocumentException {
    compile(new RulesGrammar(xml.open(document)), Strictness.STRICT);
  }

  /** Whether an element below the root has a meaning in a loc-rules document. */
  public static boolean defines(QName element) {
    return RulesGrammar.defines(element);
  }

  private Rules compile(RulesGrammar document, Strictness strictness)
      throws InvalidDocumentException {
    List<Element> elements = document.read().children();
    RuleReader reader =
        new RuleReader(users, new LocationConditionReader(maxVertices, strictness), strictness);
    List<Rule> rules = new ArrayList<>();
    Set<String> ids = new HashSet<>();
    for (Element rule : elements) {
      String id = rule.exactAttribute("id", "").strip();
      try {
        if (!ID.matcher(id).matches() || !ids.add(id)) {
          strictness.violatesSchema("its id must be unique, and an XML name without a colon");
        }
        reader.read(id, rule).ifPresent(rules::add);
      } catch (ConstraintException e) {
        // C.1.6 fixes a phrase, so these go out as they are.
        throw e;
      } catch (InvalidDocumentException e) {
        throw new InvalidDocumentException("rule " + excerpt(id) + ": " + e.getMessage(), e);
      }
    }
    // A rule whose conditions never hold is left out of the list, and still counts as the URI's
    // own.
    boolean onlyOverrides = rules.stream().filter(Rule::overrides).count() == elements.size();
    return Rules.of(rules, !(onlyOverrides && document.isMarkedBlocksOnly()));
  }
}
