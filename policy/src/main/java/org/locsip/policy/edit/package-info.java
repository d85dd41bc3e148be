/**
 * Edits a loc-rules document for a person, and says in words what it means. It works on the XML
 * rather than on the compiled rules, so that whatever it does not understand stays.
 */
package org.locsip.policy.edit;
