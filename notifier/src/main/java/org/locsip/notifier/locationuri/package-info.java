/**
 * Location URIs: {@code LocationUris} issues and resolves their tokens on any node, and {@code
 * LocationUriShards} keeps their records. What a holder sees is decided at the Target, as for the
 * URI's requester.
 */
package org.locsip.notifier.locationuri;
