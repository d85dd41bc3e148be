package org.locsip.xdms.usage;

import static org.locsip.xdms.document.Conflict.Kind.CONSTRAINT_FAILURE;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;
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

  /** Any root will do: clients may know this server by several. */
  private static final Pattern LISTS_OF_USER =
      Pattern.compile("/resource-lists/users/([^/?#]++)/[^/?#]");

  /**
   * One service.
   *
   * @param user whom its URI would name without its parameters
   */
  private record Service(SourceElement element, String key, @Nullable UserId user) {}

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
    List<Service> services = new ArrayList<>();
    for (SourceElement service : root.children()) {
      String written = service.attribute("uri").orElseThrow();
      ResourceListsValidator.checkVisible(written);
      String key = ServiceKey.of(written, users);
      if (key.length() > ServiceKey.MAX_LENGTH) {
        throw new Conflict(
            CONSTRAINT_FAILURE, "a service URI has over " + ServiceKey.MAX_LENGTH + " characters");
      }
      services.add(new Service(service, key, users.parse(written).orElse(null)));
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
    return checkUnique(id, services);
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
  private Set<String> checkUnique(DocumentId id, List<Service> services) throws Conflict {
    Set<String> keys = services.stream().map(Service::key).collect(Collectors.toSet());
    Set<String> taken = new HashSet<>(store.definedElsewhere(id, keys));
    Set<UserId> others =
        store.known(
            services.stream()
                .map(Service::user)
                .filter(user -> user != null && !user.equals(id.owner()))
                .collect(Collectors.toSet()));
    List<Duplicate> duplicates = new ArrayList<>();
    for (Service service : services) {
      boolean somebody =
          service.key.equals(id.owner().uri())
              || (service.user != null && others.contains(service.user));
      if (!taken.add(service.key) || somebody) {
        // In the owner's own name, so it is free except for a one in four billion chance.
        String free = id.owner() + ";list=" + UUID.randomUUID().toString().substring(0, 8);
        duplicates.add(new Duplicate(service.element, "uri", List.of(free)));
      }
    }
    if (!duplicates.isEmpty()) {
      throw Conflict.notUnique("the service URI is already in use", duplicates);
    }
    return keys;
  }
}
