package org.locsip.policy;

import java.util.Set;
import org.locsip.location.identity.UserId;

/**
 * The users on a resource list, and on all the lists inside it.
 *
 * @param complete false if a reference inside the list led nowhere
 */
public record ListMembers(Set<UserId> users, boolean complete) {}
