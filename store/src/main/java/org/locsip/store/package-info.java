/** Keeps the notifier's records in Infinispan, on one node or on several. */
package org.locsip.store;
