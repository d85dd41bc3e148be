/**
 * The Resource List Server: subscriptions to a list (RFC 4662), and those to one Target in another
 * domain, which are a list of one without the RLMI.
 *
 * <p>Each member has a {@link org.locsip.notifier.rls.MemberSource}. The list never holds a local
 * member's location while it waits: the member says that it has news, and is asked for it when a
 * NOTIFY can go. So the rules of that moment apply, and an update costs the same whatever the
 * list's size.
 */
package org.locsip.notifier.rls;
