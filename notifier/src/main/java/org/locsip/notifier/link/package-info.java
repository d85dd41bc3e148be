/** How Targets and lists talk to each other, whether they share a node or not. */
package org.locsip.notifier.link;
