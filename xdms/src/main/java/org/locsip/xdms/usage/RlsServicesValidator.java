package org.locsip.xdms.usage;

import static org.locsip.xdms.document.Conflict.Kind.CONSTRAINT_FAILURE;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.xml.namespace.QName;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.PercentEncoding;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.xcap.ServiceKey;
import org.locsip.xdms.document.Conflict;
import org.locsip.xdms.document.Duplicate;
import org.locsip.xdms.document.SourceElement;
import org.locsip.xdms.store.DocumentStore;

/** The structure and constraints of RLS services (RFC 4826 4.1, 4.4.5). */
record RlsServicesValidator(DocumentStore store, Users users, int maxServices) {
  private static final String NAMESPACE = Usage.RLS_SERVICES.namespace();

  private static final Map<String, ElementType> TYPES =
      Map.of(
          "rls-services", type("", "service*"),
          "service", type("uri other*", "resource-list|list packages? other*"),
          "resource-list", type("", ElementType.TEXT),
          "list", ResourceListsValidator.LIST,
          "packages", type("", "(package other*)*"),
          "package", type("", ElementType.TEXT));

  private static final Schema SCHEMA =
      new Schema(
          new QName(NAMESPACE, "rls-services"),
          Map.of(NAMESPACE, TYPES, ResourceListsValidator.NAMESPACE, ResourceListsValidator.TYPES));

  /** Any root will do: behind a proxy, the server does not know the one that clients use. */
  private static final Pattern LISTS_OF_USER =
      Pattern.compile("/resource-lists/users/([^/?#]++)/[^/?#]");

  private static ElementType type(String attributes, String content) {
    return new ElementType(NAMESPACE, attributes, content);
  }

  /** Returns the keys of the document's services. */
  Set<String> check(DocumentId id, SourceElement root) throws Conflict {
    SCHEMA.check(root);
    if (root.children().size() > maxServices) {
      throw new Conflict(
          CONSTRAINT_FAILURE, "the document is over the limit of " + maxServices + " services");
    }
    List<ServiceUri> uris = new ArrayList<>();
    for (SourceElement service : root.children()) {
      String written = service.attribute("uri").orElseThrow();
      ResourceListsValidator.checkVisible(written);
      ServiceUri uri = ServiceUri.of(written, users);
      if (uri.key().length() > ServiceKey.MAX_LENGTH) {
        throw new Conflict(
            CONSTRAINT_FAILURE, "a service URI has over " + ServiceKey.MAX_LENGTH + " characters");
      }
      uris.add(uri);
      SourceElement list = service.children().get(0);
      if (list.name().getLocalPart().equals("list")) {
        ResourceListsValidator.checkMembers(list);
      } else if (!ownerOfList(list.text()).equals(Optional.of(id.owner()))) {
        throw new Conflict(
            CONSTRAINT_FAILURE,
            "<resource-list> must be an absolute HTTP URI under resource-lists/users/"
                + id.owner());
      }
    }
    return checkUnique(id, root.children(), uris);
  }

  private Optional<UserId> ownerOfList(String uri) {
    Matcher home = LISTS_OF_USER.matcher(uri);
    return ResourceListsValidator.HTTP_URI.matcher(uri).matches() && home.find()
        ? PercentEncoding.decode(home.group(1)).flatMap(users::parse)
        : Optional.empty();
  }

  /**
   * A service's URI must not be an existing resource's either: a list in a Target's name would
   * catch the subscriptions meant for that Target. Both are reported alike.
   */
  private Set<String> checkUnique(
      DocumentId id, List<SourceElement> services, List<ServiceUri> uris) throws Conflict {
    Set<String> keys = uris.stream().map(ServiceUri::key).collect(Collectors.toSet());
    Set<String> taken = new HashSet<>(store.definedElsewhere(id, keys));
    Set<UserId> others =
        store.known(
            uris.stream()
                .map(ServiceUri::user)
                .filter(user -> user != null && !user.equals(id.owner()))
                .collect(Collectors.toSet()));
    List<Duplicate> duplicates = new ArrayList<>();
    for (int i = 0; i < uris.size(); i++) {
      ServiceUri uri = uris.get(i);
      boolean somebody =
          uri.isAddressOf(id.owner()) || (uri.user() != null && others.contains(uri.user()));
      if (!taken.add(uri.key()) || somebody) {
        duplicates.add(
            new Duplicate(services.get(i), "uri", List.of(ServiceUri.suggestion(id.owner()))));
      }
    }
    if (!duplicates.isEmpty()) {
      throw Conflict.notUnique("the service URI is already in use", duplicates);
    }
    return keys;
  }
}
