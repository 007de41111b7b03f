//! Statements about an item that compile only if they are true.

use super::*;

/// Names a list of bounds.
macro_rules! bounds {
    ($name:ident: $($bounds:tt)+) => {
        pub trait $name: $($bounds)+ {}
        impl<T: $($bounds)+> $name for T {}
    };
}

bounds! { Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe }
bounds! { Data: Auto + Clone + Debug }
bounds! { Value: Data + Eq }
bounds! { Key: Value + Ord + Hash }

/// The type has these traits.
macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {
        const _: () = {
            fn holds<T: $($bounds)+>() {}
            let _ = holds::<$type>;
        };
    };
}

/// The struct has these fields. Without `..` it has no others, so a client can build it.
macro_rules! fields {
    ($type:ty { $($field:ident: $field_type:ty),+ , .. }) => {
        $(const _: fn($type) -> $field_type = |this| this.$field;)+
    };
    ($type:ty { $($field:ident: $field_type:ty),+ }) => {
        const _: () = {
            type This = $type;
            let _ = |$($field: $field_type),+| This { $($field),+ };
        };
        fields! { $type { $($field: $field_type),+ , .. } }
    };
}

/// The enum has these variants. Without `..` it has no others, so a client's `match` is complete.
macro_rules! variants {
    ($type:ty, ..: $($name:ident $(($($tuple:tt)+))? $({$($named:tt)+})?),+) => {
        const _: () = {
            type This = $type;
            $(variant! { $name $(($($tuple)+))? $({$($named)+})? })+
        };
    };
    ($type:ty: $($name:ident $(($($tuple:tt)+))? $({$($named:tt)+})?),+) => {
        const _: () = {
            type This = $type;
            let _ = |this: This| match this { $(This::$name { .. })|+ => {} };
        };
        variants! { $type, ..: $($name $(($($tuple)+))? $({$($named)+})?),+ }
    };
}

/// A variant of the enum `This`.
macro_rules! variant {
    ($name:ident) => {
        let _: This = This::$name;
    };
    ($name:ident($($type:ty),+)) => {
        let _: fn($($type),+) -> This = This::$name;
    };
    ($name:ident { $($field:ident: $type:ty),+ }) => {
        let _ = |this: This| -> Option<($($type,)+)> {
            let This::$name { $($field,)+ .. } = this else { return None };
            Some(($($field,)+))
        };
    };
}

/// The module or the type has functions with these signatures. Generics stand in `[…]`.
macro_rules! functions {
    (mod $module:ident: $(fn $name:ident $([$($generics:tt)+])?
        ($($argument:ident: $type:ty),*) $(-> $result:ty)?;)+
    ) => {
        $(const _: () = {
            fn call $(<$($generics)+>)? ($($argument: $type),*) $(-> $result)? {
                $module::$name($($argument),*)
            }
        };)+
    };
    ($owner:ty: $(fn $name:ident $([$($generics:tt)+])?
        ($($argument:ident: $type:ty),*) $(-> $result:ty)?;)+
    ) => {
        $(const _: () = {
            fn call $(<$($generics)+>)? ($($argument: $type),*) $(-> $result)? {
                <$owner>::$name($($argument),*)
            }
        };)+
    };
}
