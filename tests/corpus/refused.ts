const WRONG_RESULT = "the Body holds execFileResponse, and the schema describes only execFileResult";
const NOT_BASE64 = 'a base64Binary element holds "cid:..." as text, and no part has that id';

/** Recorded replies that are rightly refused, with the reason. One that decodes after all must leave this list. */
export const REFUSED_REPLIES = {
  "SetResource__should_correctly_set_element_if_complex-type_has_same_name": "it uses a prefix that it never declares",
  execFile__valid_xml_generated_on_request_with_complex_type_element_form_default_missing: WRONG_RESULT,
  execFile__valid_xml_generated_on_request_with_complex_type_element_form_default_qualified: WRONG_RESULT,
  execFile__valid_xml_generated_on_request_with_complex_type_element_form_default_unqualified: WRONG_RESULT,
  Dummy__ref_element_should_have_correct_namespace_with_overrideElementKey:
    "the Body holds SillyResponse, which the schema does not describe",
  fooOp__should_return_back_good_response_object: "its end tags do not match, and its namespace is not SOAP's",
  getAppointmentNumber__should_be_able_to_parse_response: "it has no envelope",
  getAttachments__should_handle_MTOM_response: NOT_BASE64,
  getAttachments__should_handle_not_MTOM_response: NOT_BASE64,
};
