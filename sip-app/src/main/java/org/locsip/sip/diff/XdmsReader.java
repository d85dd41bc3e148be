package org.locsip.sip.diff;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import java.net.URI;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import javax.xml.stream.XMLStreamReader;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.location.xml.XmlNode.Element;
import org.locsip.notifier.xcapdiff.DocumentReader;
import org.locsip.notifier.xcapdiff.SelectedResource;
import org.locsip.notifier.xcapdiff.Selection;
import org.locsip.notifier.xcapdiff.Selection.Component;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.Resource;
import org.locsip.xcap.XcapClient;
import org.locsip.xcap.XcapException;
import org.locsip.xcap.XcapUri;
import org.locsip.xcap.Xdms;

/**
 * Reads selections from the built-in XDMS over XCAP: each owner's directory for the documents and
 * their entity tags, and then each component by its node selector.
 */
final class XdmsReader implements DocumentReader, AutoCloseable {
  private static final String DIRECTORY = "org.openmobilealliance.xcap-directory";
  private static final int MAX_ATTEMPTS = 3;

  /** For the XDMS's own answers, which the operator's limit on depth is not meant for. */
  private static final SafeXml XML = new SafeXml(SafeXml.DEFAULT_MAX_DEPTH);

  /** A document in a directory, with its path under the root. */
  private record Listed(DocumentId id, String path, String etag) {}

  private final XcapClient client;
  private final XcapPaths paths;
  private final String rootPath;
  private final Map<UserId, CompletableFuture<Optional<Resource>>> lastRequests =
      new ConcurrentHashMap<>();

  XdmsReader(Xdms xdms, Users users, int maxDocumentBytes) {
    HttpLimits limits = HttpLimits.DEFAULT;
    client =
        new XcapClient(xdms, limits.withMaxBytes(Math.max(limits.maxBytes(), maxDocumentBytes)));
    paths = new XcapPaths(users, List.of(xdms.root()));
    // The directory names its documents under the public root.
    rootPath = xdms.publicRoot().getRawPath().replaceFirst("/*$", "/");
  }

  @Override
  public CompletionStage<List<SelectedResource>> read(Set<Selection> selections) {
    CompletableFuture<List<SelectedResource>> all = completedFuture(List.of());
    for (UserId owner : selections.stream().map(Selection::owner).distinct().toList()) {
      all = all.thenCompose(earlier -> home(owner, selections, earlier));
    }
    return all;
  }

  private CompletableFuture<List<SelectedResource>> home(
      UserId owner, Set<Selection> selections, List<SelectedResource> earlier) {
    return get(XcapUri.document(DIRECTORY, owner, "directory.xml"), owner)
        .thenCompose(
            directory -> {
              List<SelectedResource> found = new ArrayList<>(earlier);
              List<Component> components = new ArrayList<>();
              for (Listed listed : listed(directory)) {
                document(listed, selections).ifPresent(found::add);
                components.addAll(covering(listed, selections, Component.class));
              }
              CompletableFuture<Void> done = completedFuture(null);
              for (Component component : components) {
                done =
                    done.thenCompose(previous -> component(component))
                        .thenAccept(read -> read.ifPresent(found::add));
              }
              return done.thenApply(last -> found);
            });
  }

  /** Every user has a directory. An XDMS that is not yet serving must not pass for an empty one. */
  private List<Listed> listed(Optional<Resource> answer) {
    Resource directory =
        answer.orElseThrow(() -> new IllegalStateException("the user's directory was not found"));
    List<Listed> documents = new ArrayList<>();
    for (Element folder : parse(directory.body()).children()) {
      for (Element entry : folder.children()) {
        String uri = Objects.requireNonNull(entry.attribute("uri"));
        String etag = Objects.requireNonNull(entry.attribute("etag"));
        String path = URI.create(uri).getRawPath().substring(rootPath.length());
        for (Selection selection : paths.select(path, Set.of())) {
          if (selection instanceof Selection.Document document) {
            documents.add(new Listed(document.document(), path, etag.replace("\"", "")));
          }
        }
      }
    }
    return documents;
  }

  /** RFC 5875 4.7: once, however many entries select it. */
  private static Optional<SelectedResource> document(Listed listed, Set<Selection> selections) {
    Optional<String> spelt =
        covering(listed, selections, Selection.Document.class).stream()
            .map(document -> isAnyUri(document.sel()) ? document.sel() : listed.path())
            .min(Comparator.naturalOrder());
    boolean collected = !covering(listed, selections, Selection.Collection.class).isEmpty();
    return spelt
        .or(() -> Optional.of(listed.path()).filter(path -> collected))
        .map(sel -> SelectedResource.document(sel, listed.etag()));
  }

  /** The schema wants a URI as a document's name. Brackets may stand only around a host. */
  private static boolean isAnyUri(String sel) {
    return sel.matches("(?i)(https?://[^/]*+)?[^\\[\\]#]*+");
  }

  private static <T extends Selection> List<T> covering(
      Listed listed, Set<Selection> selections, Class<T> kind) {
    return selections.stream()
        .filter(selection -> kind.isInstance(selection) && selection.covers(listed.id()))
        .map(kind::cast)
        .toList();
  }

  private CompletableFuture<Optional<SelectedResource>> component(Component component) {
    if (!uri(component, "").selectsAttribute()) {
      return element(component, MAX_ATTEMPTS);
    }
    return node(component, "")
        .thenApply(
            read -> read.map(quoted -> SelectedResource.attribute(component.sel(), value(quoted))));
  }

  /** An element comes without the namespaces around it (RFC 4825 8.3), so it takes two requests. */
  private CompletableFuture<Optional<SelectedResource>> element(
      Component component, int attemptsLeft) {
    return node(component, "")
        .thenCompose(
            element ->
                element.isEmpty()
                    ? completedFuture(Optional.empty())
                    : node(component, "/namespace::*")
                        .thenCompose(
                            scope -> inScope(component, element.get(), scope, attemptsLeft)));
  }

  private CompletableFuture<Optional<SelectedResource>> inScope(
      Component component, Resource element, Optional<Resource> scope, int attemptsLeft) {
    if (scope.isPresent() && Objects.equals(scope.get().etag(), element.etag())) {
      return completedFuture(
          Optional.of(
              SelectedResource.element(component.sel(), element.text(), namespaces(scope.get()))));
    }
    // The document changed between the two. The notice of that change causes another read.
    return attemptsLeft > 1
        ? element(component, attemptsLeft - 1)
        : completedFuture(
            Optional.of(
                SelectedResource.element(component.sel(), element.text(), Map.of())
                    .withoutContent()));
  }

  /** RFC 5875 4.7: a selector that the XDMS cannot follow is no error, and finds nothing. */
  private CompletableFuture<Optional<Resource>> node(Component component, String step) {
    return get(uri(component, step), component.owner())
        .exceptionallyCompose(
            failure ->
                failure.getCause() instanceof XcapException refusal && refusal.status() == 400
                    ? completedFuture(Optional.empty())
                    : CompletableFuture.failedFuture(failure));
  }

  private static XcapUri uri(Component component, String step) {
    DocumentId id = component.document();
    String selector = component.nodeSelector() + step;
    return new XcapUri(
        id.auid(), id.owner().uri(), List.of(id.name()), selector, component.bindings());
  }

  /**
   * One owner's requests run one at a time. The client would otherwise answer with a fetch that
   * began before the change that we look for, and one user could take all of its connections.
   */
  private CompletableFuture<Optional<Resource>> get(XcapUri uri, UserId owner) {
    CompletableFuture<Void> turn = new CompletableFuture<>();
    CompletableFuture<Optional<Resource>> mine = turn.thenCompose(now -> client.get(uri, owner));
    CompletableFuture<Optional<Resource>> before = lastRequests.put(owner, mine);
    var unused =
        (before == null ? completedFuture(null) : before)
            .whenComplete((result, failure) -> turn.complete(null));
    return mine.whenComplete((result, failure) -> lastRequests.remove(owner, mine));
  }

  /** RFC 4825 10: an empty element that declares all that is in scope. */
  private static Map<String, String> namespaces(Resource scope) {
    try {
      XMLStreamReader element = XML.open(scope.body());
      Map<String, String> namespaces = new HashMap<>();
      for (int i = 0; i < element.getNamespaceCount(); i++) {
        namespaces.put(
            Objects.toString(element.getNamespacePrefix(i), ""),
            Objects.toString(element.getNamespaceURI(i), ""));
      }
      return namespaces;
    } catch (InvalidDocumentException e) {
      throw new CompletionException(e);
    }
  }

  /** RFC 4825 8.3: an attribute comes as it is written, with its quotes and references. */
  private static String value(Resource attribute) {
    return parse(("<a v=" + attribute.text() + "/>").getBytes(UTF_8)).attributes().get(0).value();
  }

  private static Element parse(byte[] answer) {
    try {
      return XML.read(answer);
    } catch (InvalidDocumentException e) {
      throw new CompletionException(e);
    }
  }

  @Override
  public void close() {
    client.close();
  }
}
