package org.locsip.xdms.usage;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;
import static org.locsip.xdms.document.Conflict.Kind.CONSTRAINT_FAILURE;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import javax.xml.namespace.QName;
import org.locsip.location.identity.Users;
import org.locsip.xdms.document.Conflict;
import org.locsip.xdms.document.Duplicate;
import org.locsip.xdms.document.SourceElement;

/** The structure and constraints of resource lists (RFC 4826 3.1, 3.4.5). */
final class ResourceListsValidator {
  static final String NAMESPACE = Usage.RESOURCE_LISTS.namespace();

  /** Clients leave brackets and quotes raw, so only the outline of a URI is checked. */
  static final Pattern HTTP_URI = Pattern.compile("(?is)https?://[^/?#\\s]++(/.*)?");

  static final ElementType LIST =
      type("name? other*", "display-name? list|entry|entry-ref|external* other*");

  static final Map<String, ElementType> TYPES =
      Map.of(
          "resource-lists", type("", "list*"),
          "list", LIST,
          "entry", type("uri other*", "display-name? other*"),
          "entry-ref", type("ref other*", "display-name? other*"),
          "external", type("anchor other*", "display-name? other*"),
          "display-name", type("xml:lang?", ElementType.TEXT));

  private static final Schema SCHEMA =
      new Schema(new QName(NAMESPACE, "resource-lists"), Map.of(NAMESPACE, TYPES));

  /** RFC 3986 4.2: no slash at the start, and no colon before the first one. */
  private static final Pattern RELATIVE_PATH = Pattern.compile("(?s)[^:/?#]++([/?#].*)?");

  /** The attribute that distinguishes siblings of the same name. */
  private static final Map<QName, String> KEYS =
      Map.of(
          new QName(NAMESPACE, "list"), "name",
          new QName(NAMESPACE, "entry"), "uri",
          new QName(NAMESPACE, "entry-ref"), "ref",
          new QName(NAMESPACE, "external"), "anchor");

  private ResourceListsValidator() {}

  private static ElementType type(String attributes, String content) {
    return new ElementType(NAMESPACE, attributes, content);
  }

  static void check(SourceElement root) throws Conflict {
    SCHEMA.check(root);
    checkMembers(root);
  }

  /** Checks the constraints on what an element holds, however deep. */
  static void checkMembers(SourceElement parent) throws Conflict {
    List<Duplicate> duplicates = new ArrayList<>();
    checkMembers(parent, duplicates);
    if (!duplicates.isEmpty()) {
      String key = duplicates.get(0).attribute();
      throw Conflict.notUnique("two elements of one parent have the same " + key, duplicates);
    }
  }

  private static void checkMembers(SourceElement parent, List<Duplicate> duplicates)
      throws Conflict {
    Set<String> seen = new HashSet<>();
    for (SourceElement member : parent.children()) {
      String key = KEYS.get(member.name());
      if (key == null) {
        continue;
      }
      Optional<String> value = member.attribute(key);
      if (value.isPresent()) {
        checkReference(key, value.get().strip());
        if (!seen.add(key + "=" + value.get())) {
          duplicates.add(new Duplicate(member, key, List.of()));
        }
      }
      checkMembers(member, duplicates);
    }
  }

  /** Such a URI looks like a user's, and names nobody. */
  static void checkVisible(String uri) throws Conflict {
    Optional<String> invisible = Users.invisibleCharacter(uri.strip());
    if (invisible.isPresent() && Users.ALL_LOCAL.parse(uri).isEmpty()) {
      throw new Conflict(
          CONSTRAINT_FAILURE,
          "the uri \"%s\" has the invisible character %s".formatted(excerpt(uri), invisible.get()));
    }
  }

  private static void checkReference(String key, String uri) throws Conflict {
    if (key.equals("uri")) {
      checkVisible(uri);
    }
    if (key.equals("ref") && !RELATIVE_PATH.matcher(uri).matches()) {
      throw new Conflict(
          CONSTRAINT_FAILURE, "the ref of <entry-ref> must be a path relative to the XCAP root");
    }
    if (key.equals("anchor") && !HTTP_URI.matcher(uri).matches()) {
      throw new Conflict(
          CONSTRAINT_FAILURE, "the anchor of <external> must be an absolute HTTP URI");
    }
  }
}
