package org.locsip.policy;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.memory.HeapBytes;

/** Whom a rule is about: its one identity condition, or the lack of one. */
sealed interface IdentityCondition {

  /** Only the matching rules of the first rank that has any apply. */
  enum Rank {
    ANONYMOUS_REQUEST,
    IDENTITY,
    EXTERNAL_LIST,
    OTHER_IDENTITY
  }

  Rank rank();

  default long heapBytes() {
    return 0;
  }

  /** Whether it names users, a domain or a list, and not just everybody. */
  default boolean isByName() {
    return false;
  }

  /**
   * Whether the condition holds.
   *
   * @param watcher without identities, to match as an anonymous one
   * @param lists the members of each list, by its anchor
   */
  boolean includes(Watcher watcher, Map<String, Set<UserId>> lists);

  /** The conditions that name nobody. */
  enum Unnamed implements IdentityCondition {
    /** {@code anonymous-request}. */
    ANONYMOUS,
    /** {@code other-identity}, which an anonymous watcher does not have. */
    OTHERS,
    /** No identity condition: anybody, known or not (RFC 4745 7.1.1). */
    ANYBODY;

    @Override
    public Rank rank() {
      return this == ANONYMOUS ? Rank.ANONYMOUS_REQUEST : Rank.OTHER_IDENTITY;
    }

    @Override
    public boolean includes(Watcher watcher, Map<String, Set<UserId>> lists) {
      return this == ANYBODY || this == (watcher.identities().isEmpty() ? ANONYMOUS : OTHERS);
    }
  }

  /** {@code identity} (RFC 4745 7.1). Any of the watcher's identities counts (RFC 5025 3.1.1.2). */
  record Named(Set<UserId> ones, List<Many> groups) implements IdentityCondition {
    @Override
    public long heapBytes() {
      return HeapBytes.sum(ones, one -> 40 + HeapBytes.of(one))
          + HeapBytes.sum(groups, Many::heapBytes);
    }

    @Override
    public Rank rank() {
      return Rank.IDENTITY;
    }

    @Override
    public boolean isByName() {
      return !ones.isEmpty() || groups.stream().anyMatch(many -> many.domain() != null);
    }

    @Override
    public boolean includes(Watcher watcher, Map<String, Set<UserId>> lists) {
      return watcher.identities().stream().anyMatch(ones::contains)
          || groups.stream().anyMatch(many -> many.includes(watcher));
    }
  }

  /** Everybody with an identity, or everybody in one domain, but for the exceptions. */
  record Many(@Nullable String domain, Set<UserId> exceptUsers, Set<String> exceptDomains) {
    long heapBytes() {
      return 80
          + HeapBytes.of(domain)
          + HeapBytes.sum(exceptUsers, one -> 40 + HeapBytes.of(one))
          + HeapBytes.sum(exceptDomains, HeapBytes::of);
    }

    boolean includes(Watcher watcher) {
      return !watcher.identities().isEmpty()
          && (domain == null || watcher.domains().anyMatch(domain::equals))
          && watcher.identities().stream().noneMatch(exceptUsers::contains)
          && (exceptDomains.isEmpty() || watcher.domains().noneMatch(exceptDomains::contains));
    }
  }

  /** {@code external-list}. */
  record Listed(List<String> anchors) implements IdentityCondition {
    @Override
    public long heapBytes() {
      return HeapBytes.sum(anchors, HeapBytes::of);
    }

    @Override
    public Rank rank() {
      return Rank.EXTERNAL_LIST;
    }

    @Override
    public boolean isByName() {
      return true;
    }

    @Override
    public boolean includes(Watcher watcher, Map<String, Set<UserId>> lists) {
      return anchors.stream()
          .map(anchor -> lists.getOrDefault(anchor, Set.of()))
          .anyMatch(members -> watcher.identities().stream().anyMatch(members::contains));
    }
  }
}
