package org.locsip.xdms.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;
import org.locsip.xdms.document.NodeSelector.Kind;
import org.locsip.xdms.document.Step.AttributeTest;

/** Reads the grammar of RFC 4825 6.3, after the URI has been decoded. */
public final class SelectorReader {
  /** XML 1.0 2.3: the outline of an attribute's value. Only a parser can judge its references. */
  static final String ATT_VALUE = "\"[^\"<]*+\"|'[^'<]*+'";

  private static final String NAME_START =
      "A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C\\u200D"
          + "\\u2070-\\u218F\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD"
          + "\\x{10000}-\\x{EFFFF}";

  /** XML 1.0 2.3: a name without a colon. */
  private static final String NC_NAME =
      "[" + NAME_START + "][" + NAME_START + "0-9.\\xB7\\u0300-\\u036F\\u203F\\u2040-]*+";

  private static final String QNAME = "(?:%1$s:)?%1$s".formatted(NC_NAME);
  private static final Pattern STEP =
      Pattern.compile(
          "(?<source>(?<name>\\*|%1$s)(?:\\[(?<position>\\d++)])?(?:\\[@(?<attribute>%1$s)=(?<value>%2$s)])?)(?:/(?!\\z)|\\z)"
              .formatted(QNAME, ATT_VALUE));
  private static final Pattern ATTRIBUTE = Pattern.compile("@" + QNAME);

  private final Map<String, String> bindings;
  private final String query;
  private final String defaultNamespace;

  /** The default namespace is the application usage's, and holds for elements only. */
  public SelectorReader(String query, String defaultNamespace) {
    this.bindings = XPointer.bindings(query);
    this.query = query;
    this.defaultNamespace = defaultNamespace;
  }

  /** Empty for anything outside the grammar, which calls that an extension selector. */
  public Optional<NodeSelector> read(String selector) throws UnboundPrefixException {
    List<Step> steps = new ArrayList<>();
    Matcher matcher = STEP.matcher(selector);
    int at = 0;
    while (matcher.region(at, selector.length()).lookingAt()) {
      Step step = step(matcher);
      if (step == null) {
        return Optional.empty();
      }
      steps.add(step);
      at = matcher.end();
    }
    if (steps.isEmpty()) {
      return Optional.empty();
    }
    String terminal = selector.substring(at);
    if (ATTRIBUTE.matcher(terminal).matches()) {
      QName attribute = expand(terminal.substring(1), "");
      return Optional.of(new NodeSelector(steps, Kind.ATTRIBUTE, attribute, query));
    }
    return switch (terminal) {
      case "" -> Optional.of(new NodeSelector(steps, Kind.ELEMENT, null, query));
      case "namespace::*" -> Optional.of(new NodeSelector(steps, Kind.NAMESPACES, null, query));
      default -> Optional.empty();
    };
  }

  private @Nullable Step step(Matcher step) throws UnboundPrefixException {
    String name = step.group("name");
    AttributeTest test = null;
    if (step.group("attribute") != null) {
      String value = unquote(step.group("value"));
      if (value == null) {
        return null;
      }
      test = new AttributeTest(expand(step.group("attribute"), ""), value);
    }
    return new Step(
        step.group("source"),
        name.equals("*") ? null : expand(name, defaultNamespace),
        position(step.group("position")),
        test);
  }

  /** No document has a billion elements, so all positions beyond that are alike. */
  private static OptionalInt position(@Nullable String digits) {
    if (digits == null) {
      return OptionalInt.empty();
    }
    String number = digits.replaceFirst("^0+(?=\\d)", "");
    return OptionalInt.of(number.length() > 9 ? Integer.MAX_VALUE : Integer.parseInt(number));
  }

  /** An AttValue means what it would in a document, references and all. Null if it is none. */
  private static @Nullable String unquote(String attValue) {
    try {
      byte[] element = ("<e a=" + attValue + "/>").getBytes(UTF_8);
      return DocumentReader.DEEPEST.read(element).root().attribute("a").orElseThrow();
    } catch (Conflict e) {
      return null;
    }
  }

  private QName expand(String name, String namespaceWithoutPrefix) throws UnboundPrefixException {
    int colon = name.indexOf(':');
    if (colon < 0) {
      return new QName(namespaceWithoutPrefix, name);
    }
    String prefix = name.substring(0, colon);
    String namespace = bindings.get(prefix);
    if (namespace == null) {
      throw new UnboundPrefixException(prefix);
    }
    return new QName(namespace, name.substring(colon + 1), prefix);
  }
}
