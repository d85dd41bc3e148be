/** Keeps the notifier's records on one node, or with Infinispan on several. */
package org.locsip.store;
