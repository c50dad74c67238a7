//! The predicates of SWI-Prolog that tsld refuses or lacks, so that they are named and never misread.
//!
//! Each list has words of the forms `name/1,2` and `prefix*`.

use crate::term::Functor;

/// What a program may not do, and the predicates that would.
const REFUSED: &[(&str, &str)] = &[
    (
        "touch files",
        "open/3,4 close/1,2 see/1 seen/0 seeing/1 tell/1 told/0 telling/1 append/1 set_input/1 \
         set_output/1 delete_file/1 rename_file/2 copy_file/2 exists_file/1 exists_directory/1 \
         make_directory/1 make_directory_path/1 delete_directory* directory_files/2 \
         directory_member/3 working_directory/2 chdir/1 chmod/2 link_file/3 access_file/2 \
         size_file/2 time_file/2 absolute_file_name/2,3 expand_file_name/2 tmp_file* \
         read_file_to_* csv_read_file* csv_write_file* phrase_from_file/2,3 protocol/1 \
         qsave_program/1,2 db_attach/2 load_html/3 load_xml/3 same_file/2 exists_source/2 \
         zip_open_stream/3 zip_close/1,2 zip_close_/2 zip_lock/1 zip_unlock/1 zip_file_info_/3 zipper_goto/2 \
         zipper_open_current/3,4",
    ),
    (
        "load files while it runs",
        "consult/1 reconsult/1 load_files/1,2 [|]/2 make/0 qcompile/1 load_foreign_library/1,2 \
         use_foreign_library/1,2 pack_install/1,2 open_shared_object/2,3 close_shared_object/1 \
         current_foreign_library/2",
    ),
    (
        "reach processes or their environment",
        "shell/0,1,2 process_create/3 process_wait/2,3 process_kill/1,2 fork/1 exec/1 \
         getenv/2 setenv/2 unsetenv/1 win_exec/2 win_shell/2,3 www_open_url/1 edit/0,1 on_signal/3 \
         win_folder/2 open_xterm/5",
    ),
    ("reach the network", "tcp_* udp_* http_* ssl_* odbc_* gethostname/1"),
];

/// What tsld lacks, and the predicates that belong to it.
const UNSUPPORTED: &[(&str, &str)] = &[
    (
        "library(clpfd)",
        "#=/2 #\\=/2 #</2 #>/2 #=</2 #>=/2 #<==>/2 #==>/2 #<==/2 #\\//2 #/\\/2 #\\/1,2 in/2 ins/2 \
         label/1 labeling/2 indomain/1 all_different/1 all_distinct/1 sum/3 scalar_product/4 \
         tuples_in/2 element/3 global_cardinality/2,3 circuit/1 cumulative/1,2 disjoint2/1 \
         automaton/3,8 chain/2 lex_chain/1 serialized/2 zcompare/3 fd_var/1 fd_inf/2 \
         fd_sup/2 fd_size/2 fd_dom/2",
    ),
    ("library(clpb)", "sat/1 taut/2 labeling/1 sat_count/2 weighted_maximum/3"),
    ("library(clpr)", "{}/1 entailed/1 inf/2 sup/2 minimize/1 maximize/1 bb_inf/3,4,5 dump/3"),
    ("library(chr)", "chr_* find_chr_constraint/1 current_chr_constraint/1"),
    (
        "tabling",
        "table/1 untable/1 tnot/1 undefined/0 abolish_table_subgoals/1 \
         current_table/2",
    ),
    (
        "dicts",
        "get_dict/3,5 put_dict/3,4 del_dict/4 dict_pairs/3 dict_create/3 is_dict/1,2 dict_keys/2 \
         b_set_dict/3 nb_set_dict/3 :</2 >:</2",
    ),
    (
        "attributed variables",
        "put_attr/3 get_attr/3 del_attr/2 put_attrs/2 get_attrs/2 call_residue_vars/2",
    ),
    (
        "threads",
        "thread_create/2,3 thread_join/1,2 thread_self/1 thread_exit/1 thread_detach/1 thread_signal/2 \
         thread_send_message/2,3 thread_get_message/1,2,3 thread_peek_message/1,2 mutex_* \
         message_queue_* with_mutex/2 concurrent/3 concurrent_maplist/2,3,4 concurrent_forall/2,3 \
         first_solution/3 thread_property/2 sig_atomic/1",
    ),
    (
        "engines",
        "engine_create/3,4 engine_next/2 engine_post/2,3 engine_yield/1 engine_fetch/1 engine_destroy/1",
    ),
    ("delimited continuations", "reset/3 shift/1 call_continuation/1"),
    ("assignment without a copy", "nb_linkarg/3 nb_linkval/2"),
    ("the recorded database", "recorda/2,3 recordz/2,3 recorded/2,3 erase/1 instance/2"),
    ("clause references", "assert/2 asserta/2 assertz/2 clause/3 nth_clause/3 clause_property/2"),
    ("limits on a goal", "call_with_depth_limit/3 call_with_inference_limit/3 alarm/3,4"),
    (
        "SWI-Prolog's own debugger and tools",
        "notrace/1 break/0 abort/0 profile/1,2 listing/0 apropos/1 help/1 prolog_current_frame/1 \
         prolog_load_context/2 source_file/1,2 current_module/1 run_tests/0,1 prolog/0 license/0,1,2 \
         prolog_frame_attribute/3 prolog_current_choice/1 prolog_choice_attribute/3 deterministic/1 \
         source_file_property/2 source_location/2 prolog_listen/2,3 profiler/2 wrap_predicate/4 \
         unwrap_predicate/2 write_sweep_module_location/0",
    ),
    ("term expansion", "expand_term/2,4 expand_goal/2,4 char_conversion/2"),
    (
        "streams other than the standard three",
        "open_string/2 open_null_stream/1 stream_property/2 set_stream_position/2 seek/4 \
         line_count/2 line_position/2 get_byte/1,2 peek_byte/1,2 put_byte/1,2 \
         read_stream_to_codes/3 read_pending_codes/3 copy_stream_data/2,3 tty_size/2 tty_goto/2 tty_put/2 \
         stream_position_data/3 character_count/2 byte_count/2 skip/2 fill_buffer/1 \
         wait_for_input/3 set_prolog_IO/3",
    ),
    ("dates and times", "format_time/3,4 parse_time/2,3"),
    (
        "library(rbtrees)",
        "rb_new/1 rb_empty/1 rb_insert* rb_lookup/3 rb_delete/3,4 rb_update/4,5 rb_keys/2 rb_visit/2 \
         rb_in/3 rb_size/2 rb_min/3 rb_max/3 list_to_rbtree/2 ord_list_to_rbtree/2",
    ),
    ("library(heaps)", "delete_from_heap/4 min_of_heap/5"),
    (
        "library(ugraphs)",
        "vertices_edges_to_ugraph/3 add_vertices/3 del_vertices/3 add_edges/3 del_edges/3 \
         transpose_ugraph/2 ugraph_union/3 top_sort/2 transitive_closure/2",
    ),
    ("library(nb_set)", "empty_nb_set/1 add_nb_set/2,3 nb_set_to_list/2 size_nb_set/2"),
    ("library(hashtable)", "ht_new/1 ht_put/3,5 ht_get/3 ht_del/3 ht_pairs/2 ht_keys/2"),
    ("library(option)", "select_option/3,4 merge_options/3"),
    (
        "library(occurs)",
        "sub_var/2 contains_term/2 contains_var/2 free_of_term/2 free_of_var/2 occurrences_of_term/3 occurrences_of_var/3",
    ),
    (
        "library(terms)",
        "mapsubterms/3 foldsubterms/4 term_size/2 term_factorized/3 term_hash/4 variant_sha1/2 term_subsumer/3",
    ),
    ("library(strings)", "dedent_lines/3 indent_lines/3 interpolate_string/4 split_lines/2"),
    ("library(readln)", "readln/1,2,5"),
    ("library(pprint)", "print_term/2"),
    (
        "library(pcre)",
        "re_match/2,3 re_matchsub/3,4 re_replace/4 re_split/3,4 re_compile/3 re_config/1",
    ),
    ("library(fastrw)", "fast_read/1,2 fast_write/1,2 fast_term_serialized/2"),
    ("library(csv)", "csv/3,4"),
    ("library(http/json)", "json_read* json_write* atom_json_*"),
    ("library(porter_stem)", "tokenize_atom/2 porter_stem/2"),
    ("library(simplex)", "gen_state/1 variable_value/3"),
    ("library(main)", "argv_options/3"),
    ("transactions", "transaction/1,2,3 snapshot/1 undo/1"),
    ("tries", "trie_new/1 trie_insert/2,3,4 trie_lookup/3 trie_gen/2,3"),
    (
        "this built-in of SWI-Prolog",
        "at_halt/1 atom_prefix/2 atomic_concat/3 blob/2 call_dcg/3 \
         context_module/1 create_prolog_flag/3 current_arithmetic_function/1 \
         current_atom/1 current_functor/2 file_base_name/2 file_directory_name/2 \
         file_name_extension/3 float_class/2 float_parts/4 get_flag/2 is_stream/1 \
         message_to_string/2 module_property/2 nonground/2 print_message_lines/3 set_flag/2 \
         setup_call_catcher_cleanup/4 sformat/2,3 string_bytes/3 strip_module/3 swritef/2,3 \
         term_singletons/2 var_number/2 variant_hash/2 wildcard_match/2,3 write_length/3 \
         @/2 collation_key/2 compile_predicates/1 file_search_path/2 functor/4 import_module/2 \
         initialization/2 is_absolute_file_name/1 numbervars/4 prolog_file_type/2 \
         prolog_to_os_filename/2 read_clause/3 read_term_with_history/2 set_module/1",
    ),
    (
        "this library predicate of SWI-Prolog",
        "free_variables/4 getrand/1 group_by/4 random_numlist/4 random_perm2/4 random_subseq/3 \
         reset_gensym/0,1 setrand/1",
    ),
    ("XPCE", "new/2 pce_*"),
];

/// The libraries whose predicates tsld has.
const LIBRARIES: &str = "aggregate apply apply_macros assoc debug dcg/basics dcg/high_order dif error \
    gensym lists ordsets pairs plunit random readutil solution_sequences statistics yall";

pub fn has_library(name: &str) -> bool {
    LIBRARIES.split(' ').any(|library| library == name)
}

fn covers(word: &str, functor: Functor) -> bool {
    let name = functor.name.name();
    match word.rsplit_once('/') {
        Some((listed, arities)) => {
            listed == name && arities.split(',').any(|arity| arity.parse() == Ok(functor.arity))
        }
        None => word.strip_suffix('*').is_some_and(|prefix| name.starts_with(prefix)),
    }
}

/// Why tsld does not run a predicate that SWI-Prolog has.
pub fn why_missing(functor: Functor) -> Option<String> {
    let find = |lists: &[(&'static str, &str)]| {
        let has = |words: &str| words.split(' ').any(|word| covers(word, functor));
        lists.iter().find(|(_, words)| has(words)).map(|&(subject, _)| subject)
    };
    match (find(REFUSED), find(UNSUPPORTED)) {
        (Some(deed), _) => Some(format!("{functor} is refused: a program may not {deed}")),
        (_, Some(part)) => Some(format!("{functor} is unsupported: tsld does not have {part}")),
        _ => None,
    }
}
