const WRONG_RESULT = "the Body holds an element of another name, and nothing in it is the result's";
const NOT_BASE64 = 'a base64Binary element holds "cid:..." as text, and no part has that id';

/** Recorded replies that are rightly refused, with the reason. One that decodes after all must leave this list. */
export const REFUSED_REPLIES = {
  execFile__valid_xml_generated_on_request_with_complex_type_element_form_default_missing: WRONG_RESULT,
  execFile__valid_xml_generated_on_request_with_complex_type_element_form_default_qualified: WRONG_RESULT,
  execFile__valid_xml_generated_on_request_with_complex_type_element_form_default_unqualified: WRONG_RESULT,
  fooOp__should_return_back_good_response_object: "its end tags do not match, and its namespace is not SOAP's",
  getAppointmentNumber__should_be_able_to_parse_response: "it has no envelope",
  getAttachments__should_handle_MTOM_response: NOT_BASE64,
  getAttachments__should_handle_not_MTOM_response: NOT_BASE64,
};
