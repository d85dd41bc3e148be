package org.locsip.admin;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.locsip.accounts.AuditLine;
import org.locsip.filters.CollectionId;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;

/** The requests of {@code locsip fences}. */
public final class FenceRequests {
  private FenceRequests() {}

  /** {@code file} is where the fences come from, for a refusal. */
  public record PutFences(String name, String watcher, String file, Map<String, Shape> fences)
      implements AdminRequest {
    @Override
    public List<String> run(AdminContext context) throws AdminRefusal, IOException {
      CollectionId id = new CollectionId(context.user(watcher, "watcher"), name);
      boolean created;
      try {
        created = context.fences().put(id, fences);
      } catch (InvalidDocumentException e) {
        throw new AdminRefusal(file + " is not stored: " + e.getMessage());
      }
      context.audit().accept(line("fences-put", id).with("fences", fences.size()));
      return List.of(
          "%s %s for %s, with %s."
              .formatted(created ? "Stored" : "Replaced", name, id.owner(), count(fences.size())));
    }
  }

  /** An empty {@code watcher} stands for all. */
  public record ListFences(String watcher) implements AdminRequest {
    @Override
    public List<String> run(AdminContext context) throws AdminRefusal, IOException {
      UserId owner = watcher.isEmpty() ? null : context.user(watcher, "watcher");
      return context.fences().list().entrySet().stream()
          .filter(it -> owner == null || it.getKey().owner().equals(owner))
          .map(
              it ->
                  it.getKey().owner()
                      + " "
                      + it.getKey().name()
                      + " "
                      + count(it.getValue().size()))
          .toList();
    }
  }

  public record RemoveFences(String name, String watcher) implements AdminRequest {
    @Override
    public List<String> run(AdminContext context) throws AdminRefusal, IOException {
      CollectionId id = new CollectionId(context.user(watcher, "watcher"), name);
      if (!context.fences().remove(id)) {
        throw new AdminRefusal(
            id.owner() + " has no collection " + name + " in " + context.place());
      }
      context.audit().accept(line("fences-remove", id));
      return List.of("Removed " + name + " of " + id.owner() + ".");
    }
  }

  private static AuditLine line(String event, CollectionId id) {
    return new AuditLine(event).with("watcher", id.owner()).with("collection", id.name());
  }

  private static String count(int fences) {
    return fences + (fences == 1 ? " fence" : " fences");
  }
}
