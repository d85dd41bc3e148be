package org.locsip.notifier;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Watcher;

/** The other Targets that one subscription's filter measures against, and their latest views. */
final class OtherTargets {
  private final Target home;
  private final Watcher watcher;

  /** Called at each report, with whether the other Target now grants something else. */
  private final Consumer<Boolean> changed;

  private final Map<UserId, Post> posts = new HashMap<>();
  private final Map<UserId, Fix> visible = new HashMap<>();

  /** The lookout is touched only on the other Target's thread, and the flag only on ours. */
  private static final class Post {
    private @Nullable Lookout lookout;
    private boolean reported;
  }

  OtherTargets(Target home, Watcher watcher, Consumer<Boolean> changed) {
    this.home = home;
    this.watcher = watcher;
    this.changed = changed;
  }

  Map<UserId, Fix> visible() {
    return visible;
  }

  boolean haveAllReported() {
    return posts.values().stream().allMatch(post -> post.reported);
  }

  /** From now on, follows these and no others. */
  void follow(Set<UserId> wanted) {
    posts.forEach(
        (id, post) -> {
          if (!wanted.contains(id)) {
            recall(id, post);
          }
        });
    posts.keySet().retainAll(wanted);
    visible.keySet().retainAll(wanted);
    wanted.forEach(id -> posts.computeIfAbsent(id, this::dispatch));
  }

  private Post dispatch(UserId id) {
    Post post = new Post();
    home.targets()
        .run(
            id,
            other ->
                post.lookout =
                    Lookout.post(
                        other, home, watcher, (fix, regranted) -> take(id, post, fix, regranted)));
    return post;
  }

  private void recall(UserId id, Post post) {
    home.targets()
        .run(
            id,
            other -> {
              if (post.lookout != null) {
                post.lookout.dismiss();
              }
            });
  }

  private void take(UserId id, Post post, @Nullable Fix fix, boolean regranted) {
    if (post.equals(posts.get(id))) {
      post.reported = true;
      if (fix == null) {
        visible.remove(id);
      } else {
        visible.put(id, fix);
      }
      changed.accept(regranted);
    }
  }
}
